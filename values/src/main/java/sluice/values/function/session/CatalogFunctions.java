package sluice.values.function.session;

import static sluice.values.function.Volatility.SESSION;

import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.expression.Environment;
import sluice.values.function.SqlFunction;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** The catalog. */
public final class CatalogFunctions {
  /** What a length or a precision is increased by in a type modifier. */
  private static final int MODIFIER_BIAS = 4;

  private CatalogFunctions() {}

  @SqlFunction(
      value = "format_type(oid, int4) -> text",
      doc = "The name of a type with a type modifier, which may be NULL.",
      strict = false)
  public static @Nullable String formatType(@Nullable Long oid, @Nullable Long modifier) {
    if (oid == null) {
      return null;
    }
    SqlType type = Types.byOid(oid.intValue());
    if (type == null) {
      return oid == 0 ? "-" : "???";
    }
    SqlType element = type.element() == null ? type : type.element();
    // A character without a length would read back as character(1).
    String name =
        modifier != null && modifier < 0 && element.kind() == Kind.CHAR
            ? "bpchar"
            : (modifier == null || modifier < 0
                    ? element
                    : modified(element.kind(), modifier.intValue()))
                .toString();
    return type.element() == null ? name : name + "[]";
  }

  private static SqlType modified(Kind kind, int modifier) {
    int unbiased = modifier - MODIFIER_BIAS;
    return switch (kind) {
      case NUMERIC ->
          unbiased < 0 ? SqlType.NUMERIC : SqlType.numeric(unbiased >> 16, unbiased << 21 >> 21);
      case VARCHAR, CHAR -> unbiased < 1 ? SqlType.of(kind) : SqlType.of(kind, unbiased);
      case TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL -> SqlType.of(kind, modifier & 0xffff);
      default -> SqlType.of(kind);
    };
  }

  @SqlFunction(
      value = "to_regclass(text) -> regclass",
      doc = "The relation of that name, or NULL.",
      volatility = SESSION)
  public static @Nullable Long toRelation(Environment environment, String name) {
    return catalog(environment).find(Kind.REGCLASS, name);
  }

  @SqlFunction(
      value = "to_regnamespace(text) -> regnamespace",
      doc = "The schema of that name, or NULL.",
      volatility = SESSION)
  public static @Nullable Long toSchema(Environment environment, String name) {
    return catalog(environment).find(Kind.REGNAMESPACE, name);
  }

  @SqlFunction(
      value = "to_regtype(text) -> regtype",
      doc = "The type of that name, or NULL.",
      volatility = SESSION)
  public static @Nullable Long toType(Environment environment, String name) {
    return catalog(environment).find(Kind.REGTYPE, name);
  }

  @SqlFunction(
      value = "pg_table_is_visible(oid) -> bool",
      doc = "Whether a relation can be named without its schema.",
      volatility = SESSION)
  public static @Nullable Boolean relationIsVisible(Environment environment, long oid) {
    return catalog(environment).isVisible(oid);
  }

  @SqlFunction(
      value = "pg_type_is_visible(oid) -> bool",
      doc = "Whether a type can be named without its schema, as every type can.")
  public static @Nullable Boolean typeIsVisible(long oid) {
    return Types.byOid((int) oid) == null ? null : true;
  }

  @SqlFunction(
      value = "pg_function_is_visible(oid) -> bool",
      doc = "Whether a function can be named without its schema, as every function can.",
      volatility = SESSION)
  public static @Nullable Boolean functionIsVisible(Environment environment, long oid) {
    return catalog(environment).functionResult(oid) == null ? null : true;
  }

  @SqlFunction(
      value = "pg_get_expr(text, oid, bool=false) -> text",
      doc = "An expression that the catalog holds, as it was written.")
  public static String expression(String stored, long relation, boolean pretty) {
    return stored;
  }

  @SqlFunction(
      value = "pg_get_indexdef(oid, int4=0, bool=false) -> text",
      doc = "The definition of a primary key's index, or the name of one of its columns.",
      volatility = SESSION)
  public static @Nullable String indexDefinition(
      Environment environment, long oid, long column, boolean pretty) {
    return catalog(environment).indexDefinition(oid, (int) column);
  }

  @SqlFunction(
      value = "pg_get_constraintdef(oid, bool=false) -> text",
      doc = "The definition of a constraint.",
      volatility = SESSION)
  public static @Nullable String constraintDefinition(
      Environment environment, long oid, boolean pretty) {
    return catalog(environment).constraintDefinition(oid);
  }

  @SqlFunction(
      value = "pg_get_viewdef(oid, bool=false) -> text",
      doc = "The query of a view or a materialized view, as it was written.",
      volatility = SESSION)
  public static @Nullable String viewDefinition(Environment environment, long oid, boolean pretty) {
    return catalog(environment).viewDefinition(oid);
  }

  @SqlFunction(
      value = "pg_get_viewdef(text, bool=false) -> text",
      doc = "The query of the view of that name.",
      volatility = SESSION)
  public static @Nullable String namedViewDefinition(
      Environment environment, String name, boolean pretty) {
    return viewDefinition(
        environment, environment.formats().names().oid(Kind.REGCLASS, name), pretty);
  }

  @SqlFunction(
      value = "pg_get_function_arguments|pg_get_function_identity_arguments(oid) -> text",
      doc = "The types of a function's arguments.",
      volatility = SESSION)
  public static @Nullable String functionArguments(Environment environment, long oid) {
    return catalog(environment).functionArguments(oid);
  }

  @SqlFunction(
      value = "pg_get_function_result(oid) -> text",
      doc = "The type of a function's result.",
      volatility = SESSION)
  public static @Nullable String functionResult(Environment environment, long oid) {
    return catalog(environment).functionResult(oid);
  }

  @SqlFunction(
      value = "obj_description|shobj_description(oid, name='') -> text",
      doc = "What a built-in function does. Nothing else has a description.",
      volatility = SESSION)
  public static @Nullable String description(Environment environment, long oid, String table) {
    return table.isEmpty() || table.equals("pg_proc")
        ? catalog(environment).description(oid)
        : null;
  }

  @SqlFunction(
      value = "pg_get_keywords() -> setof word text, catcode text",
      doc = "The words that Postgres restricts as names.",
      volatility = SESSION)
  public static Iterator<Object[]> keywords(Environment environment) {
    return catalog(environment).keywords().entrySet().stream()
        .map(word -> new Object[] {word.getKey(), word.getValue()})
        .iterator();
  }

  @SqlFunction(
      value = "_pg_expandarray(anyarray) -> setof x anyelement, n int4",
      doc = "Each element of an array, with its subscript.")
  public static Iterator<@Nullable Object[]> expandArray(List<@Nullable Object> array) {
    return IntStream.range(0, array.size())
        .mapToObj(i -> new @Nullable Object[] {array.get(i), i + 1L})
        .iterator();
  }

  @SqlFunction(
      value = {"pg_get_ruledef|pg_get_triggerdef(oid, bool=false) -> text"},
      doc = "NULL, since Sluice has no rules or triggers.")
  public static @Nullable String ruleDefinition(long oid, boolean pretty) {
    return null;
  }

  @SqlFunction(
      value =
          "pg_get_statisticsobjdef_columns|pg_get_partkeydef|pg_get_function_sqlbody(oid) -> text",
      doc =
          "NULL, since Sluice has no statistics objects, partitioned tables or functions written in SQL.")
  public static @Nullable String otherDefinition(long oid) {
    return null;
  }

  @SqlFunction(
      value = "pg_get_serial_sequence(text, text) -> text",
      doc = "NULL, since no column has a sequence.")
  public static @Nullable String serialSequence(String table, String column) {
    return null;
  }

  @SqlFunction(
      value = "col_description(oid, int4) -> text",
      doc = "NULL, since columns have no comments.")
  public static @Nullable String columnDescription(long relation, long column) {
    return null;
  }

  @SqlFunction(
      value = "pg_relation_is_publishable(regclass) -> bool",
      doc = "False, since Sluice has no logical replication.")
  public static boolean isPublishable(long relation) {
    return false;
  }

  @SqlFunction(
      value = "pg_table_size|pg_relation_size(regclass) -> int8",
      doc =
          "The [bytes](streams.md#disk-space) that a stream or a table takes; NULL for a user who may not read it.",
      volatility = SESSION)
  public static @Nullable Long size(Environment environment, long relation) {
    return catalog(environment).size(relation, false);
  }

  @SqlFunction(
      value = "pg_total_relation_size(regclass) -> int8",
      doc = "The same, with the state of a materialized view.",
      volatility = SESSION)
  public static @Nullable Long totalSize(Environment environment, long relation) {
    return catalog(environment).size(relation, true);
  }

  @SqlFunction(
      value = "pg_indexes_size(regclass) -> int8",
      doc = "0, since a table's rows are stored by their primary key.")
  public static long indexesSize(long relation) {
    return 0;
  }

  @SqlFunction(
      value = "pg_database_size(name|oid) -> int8",
      doc = "The bytes of the relations and the queries' state that the user may see.",
      volatility = SESSION)
  public static long databaseSize(Environment environment, Object database) {
    return catalog(environment).databaseSize();
  }

  @SqlFunction(
      value = "pg_is_other_temp_schema(oid) -> bool",
      doc = "False, since Sluice has no temporary schemas.")
  public static boolean isOtherTemporarySchema(long schema) {
    return false;
  }

  @SqlFunction(
      value = "pg_my_temp_schema() -> oid",
      doc = "Zero, since Sluice has no temporary schemas.")
  public static long temporarySchema() {
    return 0;
  }

  private static CatalogFacts catalog(Environment environment) {
    return environment.service(CatalogFacts.class);
  }
}
