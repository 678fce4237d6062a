package sluice.database.catalog;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sluice.connectors.contract.ConnectorRegistry;
import sluice.engine.continuous.plan.Dataflow;
import sluice.planner.bind.Identifiers;
import sluice.planner.continuous.DataflowText;
import sluice.values.Lists;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.expression.ExprText;
import sluice.values.plan.Exprs;
import sluice.values.plan.Name;
import sluice.values.type.Field;

/** The statement that would create something again, as {@code SHOW CREATE} gives it. */
public final class CreateText {
  private CreateText() {}

  public static String of(QueryDefinition query, Catalog catalog) {
    String start =
        query.materialized()
            ? "CREATE MATERIALIZED VIEW " + name(catalog.relation(query.plan().target().relation()))
            : "CREATE QUERY " + Identifiers.quote(query.name());
    return start + options(query.options()) + " AS " + query.sql() + zones(query.plan());
  }

  /** Names the zone of the session that created a query, which its text does not show. */
  private static String zones(Dataflow plan) {
    return ZoneId.of(plan.zone()).normalized().equals(ZoneOffset.UTC)
        ? ""
        : " /* created in time zone " + plan.zone() + " */";
  }

  public static String of(SinkDefinition sink, Catalog catalog) {
    return "CREATE SINK "
        + Identifiers.quote(sink.name())
        + " FROM "
        + name(catalog.relation(sink.relation()))
        + options(sink.options());
  }

  public static String of(Relation relation, Catalog catalog) {
    if (relation.materialized()) {
      return of(catalog.query(relation.owner()).orElseThrow(), catalog);
    }
    if (relation.view() != null) {
      return "CREATE VIEW "
          + name(relation)
          + " ("
          + names(relation, IntStream.range(0, relation.columns().size()).boxed().toList())
          + ") AS "
          + relation.view().sql();
    }
    List<String> parts =
        IntStream.range(0, relation.columns().size())
            .filter(column -> !relation.isSourceColumn(column))
            .mapToObj(column -> column(relation.columns().get(column)))
            .collect(Collectors.toCollection(ArrayList::new));
    if (!relation.primaryKey().isEmpty()) {
      parts.add("PRIMARY KEY (" + names(relation, relation.primaryKey()) + ")");
    }
    relation
        .checks()
        .forEach(
            check ->
                parts.add(
                    "CONSTRAINT "
                        + Identifiers.quote(check.name())
                        + " CHECK ("
                        + check.condition().sql()
                        + ")"));
    Relation.Watermark watermark = relation.watermark();
    String time = watermark == null ? "" : names(relation, List.of(watermark.column()));
    boolean declared = watermark != null && watermark.origin() == Relation.Origin.DECLARED;
    if (watermark != null && declared) {
      parts.add(
          "WATERMARK FOR "
              + time
              + " AS "
              + time
              + (watermark.delay() == 0
                  ? ""
                  : " - INTERVAL '" + DataflowText.span(watermark.delay()) + "'"));
    }
    Dataflow.Side malformed = catalog.malformedClauses().get(relation.id());
    return "CREATE "
        + (relation.isStream() ? "STREAM " : "TABLE ")
        + name(relation)
        + " (\n  "
        + String.join(",\n  ", parts)
        + "\n)"
        + options(relation.options())
        + (malformed == null
            ? ""
            : "\nELSE SIDE OUTPUT malformed INTO "
                + malformed(malformed, catalog.relation(malformed.sink().relation())))
        + (watermark == null || declared
            ? ""
            : " /* inherits a watermark for " + time.replace("*/", "* /") + " */");
  }

  private static String malformed(Dataflow.Side clause, Relation table) {
    if (clause.select().equals(Exprs.columns(clause.fields()))) {
      return name(table);
    }
    List<String> columns =
        Lists.concat(
            Field.names(clause.fields()),
            Arrays.stream(Dataflow.Added.values()).map(Dataflow.Added::columnName).toList());
    return name(table)
        + " ("
        + names(table, clause.sink().columns())
        + ") SELECT "
        + clause.select().stream()
            .map(value -> ExprText.of(value, columns))
            .collect(Collectors.joining(", "));
  }

  private static String column(ColumnDefinition column) {
    return Identifiers.quote(column.name())
        + " "
        + column.type()
        + (column.notNull() ? " NOT NULL" : "")
        + (column.fallback() == null ? "" : " DEFAULT " + column.fallback().sql())
        + (column.generated() == null
            ? ""
            : " GENERATED ALWAYS AS (" + column.generated().sql() + ") STORED");
  }

  private static String name(Relation relation) {
    Name name = relation.name();
    return (name.schema().equals(Name.PUBLIC) ? "" : Identifiers.quote(name.schema()) + ".")
        + Identifiers.quote(name.name());
  }

  private static String names(Relation relation, List<Integer> columns) {
    return columns.stream()
        .map(column -> Identifiers.quote(relation.columns().get(column).name()))
        .collect(Collectors.joining(", "));
  }

  private static String options(Map<String, String> options) {
    return options.isEmpty()
        ? ""
        : ConnectorRegistry.mask(options).entrySet().stream()
            .map(option -> option.getKey() + " = '" + option.getValue().replace("'", "''") + "'")
            .collect(Collectors.joining(", ", " WITH (", ")"));
  }
}
