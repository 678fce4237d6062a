package sluice.database.system.postgres;

import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.catalog.Relation;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** The standard's description of the catalog. As in Postgres, it leaves out materialized views. */
final class InformationSchema {
  static final String NAME = "information_schema";
  private static final int DEFAULT_FRACTION = 6;

  /** A constraint's column, and its place among them from 1. */
  private record Usage(ClassEntry.Constraint constraint, int place) {
    String column() {
      return constraint
          .table()
          .relation()
          .columns()
          .get(constraint.columns().get(place - 1).intValue() - 1)
          .name();
    }
  }

  private InformationSchema() {}

  static List<Table<?>> all() {
    return List.of(
        table(13001, "schemata", PostgresCatalog::schemaEntries)
            .fixed("name", PostgresCatalog.DATABASE, "catalog_name")
            .column("schema_name name", PostgresCatalog.Schema::name)
            .column("schema_owner name", schema -> schema.owner().name()),
        ofTable(
                table(
                    13002,
                    "tables",
                    objects -> objects.classes().filter(InformationSchema::isListed)),
                entry -> entry)
            .column("table_type varchar", entry -> entry.kind().equals("v") ? "VIEW" : "BASE TABLE")
            .column("is_insertable_into varchar", entry -> yes(isWritable(entry)))
            .fixed("varchar", "NO", "is_typed")
            .fixed("varchar", null, "commit_action"),
        columns(),
        ofTable(table(13004, "views", objects -> objects.classes("v")), entry -> entry)
            .column("view_definition varchar", ClassEntry::definition)
            .fixed("varchar", "NONE", "check_option")
            .fixed("varchar", "NO", "is_updatable is_insertable_into"),
        ofTable(
                ofConstraint(
                    table(13005, "table_constraints", PostgresCatalog::constraints),
                    constraint -> constraint),
                ClassEntry.Constraint::table)
            .column(
                "constraint_type varchar",
                constraint -> constraint.isKey() ? "PRIMARY KEY" : "CHECK")
            .fixed("varchar", "NO", "is_deferrable initially_deferred")
            .fixed("varchar", "YES", "enforced"),
        ofConstraint(
                table(
                    13006,
                    "check_constraints",
                    objects -> objects.constraints().filter(constraint -> !constraint.isKey())),
                constraint -> constraint)
            .column("check_clause varchar", constraint -> "(" + constraint.condition() + ")"),
        usages(13007, "key_column_usage", ClassEntry.Constraint::isKey)
            .column("ordinal_position int4", Usage::place)
            .fixed("int4", null, "position_in_unique_constraint"),
        usages(13008, "constraint_column_usage", constraint -> true),
        table(13009, "routines", objects -> Procedure.ALL.stream())
            .fixed("name", PostgresCatalog.DATABASE, "specific_catalog routine_catalog")
            .fixed("name", PostgresCatalog.PG_CATALOG, "specific_schema routine_schema")
            .column("specific_name name", function -> function.name() + "_" + function.oid())
            .column("routine_name name", Procedure::name)
            .column(
                "routine_type varchar", function -> function.kind().equals("f") ? "FUNCTION" : null)
            .column(
                "data_type varchar",
                function ->
                    function.results().size() > 1
                        ? "record"
                        : function.results().get(0).toString()));
  }

  private static <T> Table<T> table(
      long oid, String name, Function<PostgresCatalog, Stream<T>> rows) {
    return Table.of(oid, NAME, name, rows);
  }

  private static <T> Table<T> ofTable(Table<T> table, Function<T, ClassEntry> entry) {
    return table
        .fixed("name", PostgresCatalog.DATABASE, "table_catalog")
        .column("table_schema name", row -> entry.apply(row).schema())
        .column("table_name name", row -> entry.apply(row).name());
  }

  private static <T> Table<T> ofConstraint(
      Table<T> table, Function<T, ClassEntry.Constraint> constraint) {
    return table
        .fixed("name", PostgresCatalog.DATABASE, "constraint_catalog")
        .column("constraint_schema name", row -> constraint.apply(row).table().schema())
        .column("constraint_name name", row -> constraint.apply(row).name());
  }

  private static Table<Usage> usages(
      long oid, String name, Predicate<ClassEntry.Constraint> wanted) {
    Table<Usage> table =
        table(
            oid,
            name,
            objects ->
                objects
                    .constraints()
                    .filter(wanted)
                    .flatMap(
                        constraint ->
                            IntStream.rangeClosed(1, constraint.columns().size())
                                .mapToObj(place -> new Usage(constraint, place))));
    return ofTable(ofConstraint(table, Usage::constraint), usage -> usage.constraint().table())
        .column("column_name name", Usage::column);
  }

  private static Table<ClassEntry.Attribute> columns() {
    return ofTable(
            table(
                13003,
                "columns",
                objects -> objects.attributes().filter(attribute -> isListed(attribute.owner()))),
            ClassEntry.Attribute::owner)
        .column("column_name name", attribute -> attribute.column().name())
        .column("ordinal_position int4", ClassEntry.Attribute::number)
        .column(
            "column_default varchar",
            attribute -> isGenerated(attribute) ? null : attribute.expression())
        .column("is_nullable varchar", attribute -> yes(!attribute.column().notNull()))
        .column(
            "data_type varchar",
            attribute ->
                attribute.type().element() == null ? attribute.type().kind().sqlName() : "ARRAY")
        .column(
            "character_maximum_length int4",
            attribute ->
                Types.isString(attribute.type().kind()) ? declared(attribute.type()) : null)
        .column("character_octet_length int4", attribute -> octets(attribute.type()))
        .column("numeric_precision int4", attribute -> precision(attribute.type()))
        .column("numeric_precision_radix int4", attribute -> radix(attribute.type().kind()))
        .column(
            "numeric_scale int4",
            attribute ->
                precision(attribute.type()) == null || Types.isFloat(attribute.type().kind())
                    ? null
                    : attribute.type().scale())
        .column("datetime_precision int4", attribute -> fraction(attribute.type()))
        .fixed("varchar", null, "interval_type")
        .fixed("int4", null, "interval_precision")
        .fixed(
            "name",
            null,
            "character_set_catalog character_set_schema character_set_name collation_catalog collation_schema collation_name domain_catalog domain_schema domain_name")
        .fixed("name", PostgresCatalog.DATABASE, "udt_catalog")
        .fixed("name", PostgresCatalog.PG_CATALOG, "udt_schema")
        .column("udt_name name", attribute -> TypeTables.name(attribute.type()))
        .column("dtd_identifier name", attribute -> Integer.toString(attribute.number()))
        .fixed("varchar", "NO", "is_self_referencing is_identity")
        .fixed(
            "varchar",
            null,
            "identity_generation identity_start identity_increment identity_maximum identity_minimum")
        .fixed("varchar", "NO", "identity_cycle")
        .column("is_generated varchar", attribute -> isGenerated(attribute) ? "ALWAYS" : "NEVER")
        .column(
            "generation_expression varchar",
            attribute -> isGenerated(attribute) ? attribute.expression() : null)
        .column(
            "is_updatable varchar",
            attribute ->
                yes(isWritable(attribute.owner()) && !attribute.owner().relation().isStream()));
  }

  private static boolean isListed(ClassEntry entry) {
    return entry.kind().equals("r") || entry.kind().equals("v");
  }

  private static boolean isWritable(ClassEntry entry) {
    Relation relation = entry.relation();
    return relation.owner() == 0 && (relation.isStream() || relation.sort() == Relation.Sort.TABLE);
  }

  private static boolean isGenerated(ClassEntry.Attribute attribute) {
    return attribute.column().generated() != null;
  }

  private static String yes(boolean holds) {
    return holds ? "YES" : "NO";
  }

  private static @Nullable Integer declared(SqlType type) {
    return type.precision() == SqlType.ANY ? null : type.precision();
  }

  /** A character takes up to four bytes, and a value up to a gigabyte. */
  private static @Nullable Integer octets(SqlType type) {
    if (!Types.isString(type.kind())) {
      return null;
    }
    return type.precision() == SqlType.ANY ? 1 << 30 : 4 * type.precision();
  }

  private static @Nullable Integer precision(SqlType type) {
    return switch (type.kind()) {
      case SMALLINT, INTEGER, BIGINT -> type.kind().length() * Byte.SIZE;
      case REAL -> 24;
      case DOUBLE -> 53;
      case NUMERIC -> declared(type);
      default -> null;
    };
  }

  private static @Nullable Integer radix(Kind kind) {
    if (!Types.isNumber(kind)) {
      return null;
    }
    return kind == Kind.NUMERIC ? 10 : 2;
  }

  private static @Nullable Integer fraction(SqlType type) {
    return switch (type.kind()) {
      case DATE -> 0;
      case TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL ->
          type.precision() == SqlType.ANY ? DEFAULT_FRACTION : type.precision();
      default -> null;
    };
  }
}
