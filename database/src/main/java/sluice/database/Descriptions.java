package sluice.database;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import sluice.database.access.Rights;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.CreateText;
import sluice.database.catalog.FunctionCatalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.define.Definitions;
import sluice.database.define.Names;
import sluice.database.read.Reads;
import sluice.database.request.Outcome;
import sluice.database.request.Request;
import sluice.database.system.FunctionsTable;
import sluice.database.system.QueriesTable;
import sluice.database.system.SinksTable;
import sluice.database.system.StreamsTable;
import sluice.database.write.Writes;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.engine.plain.PlanText;
import sluice.planner.continuous.DataflowText;
import sluice.planner.optimize.Optimizer;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Statement;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.error.SqlException;
import sluice.values.expression.Constants;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.SortKey;
import sluice.values.rights.Privilege;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * {@code EXPLAIN} and {@code SHOW}: statements that describe what there is, or what another
 * statement would do.
 */
final class Descriptions {
  private static final List<Field> PLAN = List.of(new Field("QUERY PLAN", SqlType.TEXT));
  private static final List<Field> CREATE =
      List.of(new Field("name", SqlType.TEXT), new Field("definition", SqlType.TEXT));
  private static final List<Field> TABLES =
      List.of(
          new Field("name", SqlType.TEXT),
          new Field("kind", SqlType.TEXT),
          new Field("kept_by", SqlType.TEXT));

  private final CatalogStore catalogs;
  private final Reads reads;
  private final Definitions definitions;

  Descriptions(CatalogStore catalogs, Reads reads, Definitions definitions) {
    this.catalogs = catalogs;
    this.reads = reads;
    this.definitions = definitions;
  }

  List<Field> fields(Statement statement) {
    if (statement instanceof Statement.Show show) {
      return show.what() == Definition.Target.TABLE ? TABLES : status(show).fields();
    }
    return statement instanceof Statement.Explain ? PLAN : CREATE;
  }

  Outcome execute(Statement statement, Request request) {
    if (statement instanceof Statement.Show show && show.what() != Definition.Target.TABLE) {
      return new Outcome("SHOW", fields(show), reads.select(status(show), request));
    }
    Rights rights = request.rights(catalogs.current());
    Catalog catalog = statement instanceof Statement.Show ? rights.known() : rights.readable();
    BatchBuilder rows = new BatchBuilder(Field.types(fields(statement)));
    if (statement instanceof Statement.Explain explain) {
      explain(explain.statement(), request).forEach(line -> rows.addRow(line));
    } else if (statement instanceof Statement.ShowCreate show
        && show.what() == Definition.Target.FUNCTION) {
      rows.addRow(
          show.name().toString(),
          FunctionCatalog.createText(Names.function(show.name(), request.namespace())));
    } else if (statement instanceof Statement.ShowCreate show) {
      rows.addRow(
          show.name().toString(),
          switch (show.what()) {
            case QUERY -> CreateText.of(Names.query(show.name(), catalog), catalog);
            case SINK -> CreateText.of(Names.sink(show.name(), catalog), catalog);
            default -> CreateText.of(shown(show, rights, request), catalog);
          });
    } else {
      catalog.relations().stream()
          .filter(relation -> !Catalog.SYSTEM_SCHEMAS.containsKey(relation.name().schema()))
          .sorted(Comparator.comparing(relation -> relation.name().toString()))
          .forEach(
              relation ->
                  rows.addRow(
                      relation.name().toString(),
                      relation.materialized() ? "materialized view" : relation.sort().noun(),
                      catalog.query(relation.owner()).map(QueryDefinition::name).orElse(null)));
    }
    return new Outcome(
        statement instanceof Statement.Explain ? "EXPLAIN" : "SHOW",
        fields(statement),
        BatchSource.of(List.of(rows.build())));
  }

  /** The text of a view names what it reads, so that must be readable too. */
  private static Relation shown(Statement.ShowCreate show, Rights rights, Request request) {
    Relation relation = Names.relation(show.what(), show.name(), request.namespace());
    rights.require(Privilege.SELECT, relation);
    if (relation.view() != null
            && !rights.owns(relation.id())
            && !rights.maySelect(relation.view().uses())
        || relation.materialized()
            && rights.catalog().query(relation.owner()).filter(rights::maySee).isEmpty()) {
      throw Rights.denied(relation)
          .withDetail("Its definition names a relation that the user may not select from.");
    }
    return relation;
  }

  /** The columns of a status table that fit a terminal, without Sluice's own stream. */
  private Plan status(Statement.Show show) {
    Relation table =
        catalogs
            .current()
            .relation(
                switch (show.what()) {
                  case QUERY -> QueriesTable.OID;
                  case SINK -> SinksTable.OID;
                  case FUNCTION -> FunctionsTable.OID;
                  default -> StreamsTable.OID;
                });
    Stream<String> shown =
        switch (show.what()) {
          case QUERY -> Stream.of("name", "status", "target", "lag", "watermark");
          case SINK -> Stream.of("name", "status", "relation", "topic", "lag");
          case FUNCTION -> Stream.of("name", "class", "jar");
          default -> Stream.of("name", "rows", "event_time", "watermark");
        };
    List<Integer> columns = shown.map(table::indexOf).toList();
    Plan rows =
        new Plan.Scan(
            table.id(),
            table.name().name(),
            columns,
            columns.stream().map(table.fields()::get).toList(),
            List.of());
    Expr name = Exprs.column(rows.fields(), 0);
    Expr isOwn =
        new Expr.Special(
            Expr.Form.NOT_DISTINCT,
            List.of(name, Constants.of(SqlType.TEXT, DeadLetters.STREAM.name().toString())),
            SqlType.BOOLEAN);
    return new Plan.Sort(
        new Plan.Filter(rows, new Expr.Special(Expr.Form.NOT, List.of(isOwn), SqlType.BOOLEAN)),
        List.of(new SortKey(name, false, false)));
  }

  private List<String> explain(Statement statement, Request request) {
    if (statement instanceof Statement.Select select) {
      return PlanText.lines(Optimizer.optimize(select.plan()));
    }
    if (statement instanceof Definition.CreateQuery create) {
      return DataflowText.lines(definitions.explain(create, request));
    }
    if (statement instanceof Definition.CreateTableAs create) {
      return PlanText.lines(Optimizer.optimize(create.plan()));
    }
    if (!(statement instanceof Statement.Write write)) {
      throw SqlException.unsupported(
          "EXPLAIN of this statement",
          "It takes SELECT, INSERT, UPDATE, DELETE, CREATE QUERY and CREATE MATERIALIZED VIEW.");
    }
    List<String> below =
        PlanText.lines(
            Optimizer.optimize(
                write instanceof Statement.Insert insert
                    ? insert.source()
                    : Writes.candidates(write)));
    return Lists.concat(
        List.of(write.getClass().getSimpleName() + " on " + write.target().name()),
        below.stream().map(line -> "  " + line).toList());
  }
}
