package sluice.planner.optimize;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import sluice.engine.plain.Selects;
import sluice.engine.plain.Snapshot;
import sluice.planner.Planner;
import sluice.planner.bind.Namespace;
import sluice.planner.statement.Statement;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.expression.Environment;
import sluice.values.expression.Program;
import sluice.values.format.TextFormat;
import sluice.values.plan.Exprs;
import sluice.values.plan.Name;
import sluice.values.plan.Plan;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** Tables in memory, and queries on them. */
final class MemoryTables implements Namespace, Snapshot {
  private final List<Relation> relations = new ArrayList<>();
  private final List<List<Batch>> contents = new ArrayList<>();

  /** Makes a table of a query's rows. */
  void create(String name, String query) {
    Plan plan = bind(query);
    contents.add(batches(plan));
    relations.add(
        Relation.of(
            relations.size() + 1, new Name(Name.PUBLIC, name), Relation.Sort.TABLE, plan.fields()));
  }

  Plan bind(String query) {
    return ((Statement.Select)
            Planner.bind(Planner.parse(query).get(0), this, Formats.CANONICAL, List.of())
                .statement())
        .plan();
  }

  /** Each row as its values with spaces between them. */
  List<String> rows(Plan plan) {
    List<SqlType> types = Field.types(plan.fields());
    List<String> rows = new ArrayList<>();
    for (Batch batch : batches(plan)) {
      for (int row = 0; row < batch.size(); row++) {
        StringJoiner line = new StringJoiner(" ");
        for (int c = 0; c < types.size(); c++) {
          Object value = Values.get(types.get(c), batch.column(c), row);
          line.add(
              value == null ? "NULL" : TextFormat.format(types.get(c), value, Formats.CANONICAL));
        }
        rows.add(line.toString());
      }
    }
    return rows;
  }

  @Override
  public Relation find(String schema, String name) {
    return relations.stream()
        .filter(relation -> relation.name().name().equals(name))
        .findAny()
        .orElse(null);
  }

  @Override
  public Relation relation(long id) {
    return relations.get((int) id - 1);
  }

  @Override
  public Name nameForNew(String schema, String name) {
    return new Name(Name.PUBLIC, name);
  }

  /** Skips every row that the bounds allow it to, so that a wrong bound shows. */
  @Override
  public BatchSource scan(Plan.Scan scan, Environment environment) {
    Program bounds = Programs.compile(Exprs.and(scan.bounds()), Exprs.columns(scan.fields()));
    return BatchSource.of(
        contents.get((int) scan.relation() - 1).stream()
            .map(batch -> bounds.run(batch.project(scan.columns()), environment).orThrow())
            .toList());
  }

  private List<Batch> batches(Plan plan) {
    List<Batch> batches = new ArrayList<>();
    try (BatchSource source =
        Selects.open(plan, this, new Environment.Fixed(Formats.CANONICAL, 0), 1 << 26)) {
      for (Batch batch = source.next(); batch != null; batch = source.next()) {
        batches.add(batch);
      }
    }
    return batches;
  }
}
