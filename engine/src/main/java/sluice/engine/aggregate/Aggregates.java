package sluice.engine.aggregate;

import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.Coercions;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** The names and types of aggregates and window functions, which are those of Postgres. */
public final class Aggregates {
  private static final List<String> WINDOW_FUNCTIONS =
      List.of(
          "cume_dist",
          "dense_rank",
          "first_value",
          "lag",
          "last_value",
          "lead",
          "nth_value",
          "ntile",
          "percent_rank",
          "rank",
          "row_number");

  /** The types to which a call's arguments are cast, and the type of its result. */
  public record Signature(List<SqlType> parameters, SqlType result) {}

  private Aggregates() {}

  public static boolean isAggregate(String name) {
    return AggregateFunction.BY_NAME.containsKey(name);
  }

  /** Whether it is a window function, and no aggregate, when it has an {@code OVER} clause. */
  public static boolean isWindowFunction(String name) {
    return WINDOW_FUNCTIONS.contains(name);
  }

  /** The aggregates, then the window functions. */
  public static List<String> names() {
    return Stream.concat(AggregateFunction.BY_NAME.keySet().stream(), WINDOW_FUNCTIONS.stream())
        .distinct()
        .toList();
  }

  /** An aggregate that gives what a call with {@code OVER} gives for a frame, if there is one. */
  public static @Nullable AggregateCall overFrame(AggregateCall call) {
    return switch (call.function()) {
      case "first_value" -> planned(AggregateFunction.FIRST_IN_FRAME, call.arguments().get(0));
      case "last_value" -> planned(AggregateFunction.LAST_IN_FRAME, call.arguments().get(0));
      default -> isAggregate(call.function()) ? call : null;
    };
  }

  /**
   * An aggregate that gives a key of its group as the oldest of the remaining rows spell it. Equal
   * values need not look or behave alike: 2.5 is 2.500, and '1 day' is '24 hours'.
   */
  public static AggregateCall spellingOf(Expr key) {
    return planned(AggregateFunction.KEY_SPELLING, key);
  }

  private static AggregateCall planned(AggregateFunction function, Expr value) {
    return new AggregateCall(
        function.name().toLowerCase(Locale.ROOT),
        List.of(value),
        false,
        Expr.TRUE,
        List.of(),
        value.type());
  }

  /** The signature of an aggregate or a window function for these arguments. */
  public static Signature resolve(String name, List<SqlType> arguments) {
    AggregateFunction function = AggregateFunction.BY_NAME.get(name);
    Signature signature;
    if (function == null) {
      signature = window(name, arguments);
    } else {
      signature =
          switch (arguments.size()) {
            case 0 -> function == AggregateFunction.COUNT ? signature(SqlType.BIGINT) : null;
            case 1 -> unary(name, function, arguments.get(0));
            case 2 -> binary(function, arguments.get(0), arguments.get(1));
            default -> null;
          };
    }
    if (signature == null) {
      throw new SqlException(
              SqlState.UNDEFINED_FUNCTION, describe(name, arguments) + " does not exist")
          .withHint(
              "No function matches the given name and argument types. You might need to add explicit type casts.");
    }
    return signature;
  }

  private static @Nullable Signature unary(String name, AggregateFunction function, SqlType type) {
    boolean unknown = type.kind() == Kind.UNKNOWN;
    if (unknown
        && (function == AggregateFunction.SUM
            || function == AggregateFunction.AVG
            || function == AggregateFunction.ARRAY_AGG)) {
      throw new SqlException(
              SqlState.AMBIGUOUS_FUNCTION, describe(name, List.of(type)) + " is not unique")
          .withHint(
              "Could not choose a best candidate function. You might need to add explicit type casts.");
    }
    return switch (function) {
      case COUNT -> signature(SqlType.BIGINT, known(type));
      case SUM ->
          switch (type.kind()) {
            case SMALLINT, INTEGER -> signature(SqlType.BIGINT, type);
            case BIGINT, NUMERIC -> signature(SqlType.NUMERIC, type);
            case REAL, DOUBLE, INTERVAL -> signature(type.unlimited(), type);
            case TIME -> signature(SqlType.INTERVAL, SqlType.INTERVAL);
            default -> null;
          };
      case AVG ->
          type.kind() == Kind.INTERVAL || type.kind() == Kind.TIME
              ? signature(SqlType.INTERVAL, SqlType.INTERVAL)
              : statistic(type);
      case VAR_SAMP, VAR_POP, STDDEV_SAMP, STDDEV_POP -> statistic(unknown ? SqlType.DOUBLE : type);
      case MIN, MAX ->
          switch (type.kind()) {
            case BOOLEAN, BYTEA, UUID, JSON, JSONB -> null;
            case VARCHAR, NAME, INTERNAL_CHAR, UNKNOWN -> signature(SqlType.TEXT, SqlType.TEXT);
            case REGCLASS, REGTYPE, REGPROC, REGNAMESPACE -> signature(SqlType.OID, SqlType.OID);
            default -> signature(type.unlimited(), type);
          };
      case BOOL_AND, BOOL_OR ->
          unknown || type.kind() == Kind.BOOLEAN
              ? signature(SqlType.BOOLEAN, SqlType.BOOLEAN)
              : null;
      case ARRAY_AGG -> {
        if (type.kind() == Kind.ARRAY) {
          throw SqlException.unsupported(
              "an array of arrays", "Arrays have one dimension. Use jsonb_agg.");
        }
        yield signature(SqlType.arrayOf(type.unlimited()), type.unlimited());
      }
      case FIRST_VALUE, LAST_VALUE, FIRST_IN_FRAME, LAST_IN_FRAME, KEY_SPELLING ->
          signature(known(type).unlimited(), known(type).unlimited());
      case JSON_AGG -> signature(SqlType.JSON, known(type));
      case JSONB_AGG -> signature(SqlType.JSONB, known(type));
      case STRING_AGG, JSON_OBJECT_AGG, JSONB_OBJECT_AGG -> null;
    };
  }

  private static @Nullable Signature statistic(SqlType type) {
    return switch (type.kind()) {
      case SMALLINT, INTEGER, BIGINT, NUMERIC -> signature(SqlType.NUMERIC, type);
      case REAL, DOUBLE -> signature(SqlType.DOUBLE, type);
      default -> null;
    };
  }

  private static @Nullable Signature binary(
      AggregateFunction function, SqlType first, SqlType second) {
    return switch (function) {
      case STRING_AGG -> {
        SqlType type =
            first.kind() == Kind.BYTEA || second.kind() == Kind.BYTEA
                ? SqlType.BYTEA
                : SqlType.TEXT;
        yield fits(first, type) && fits(second, type) ? signature(type, type, type) : null;
      }
      case JSON_OBJECT_AGG -> signature(SqlType.JSON, known(first), known(second));
      case JSONB_OBJECT_AGG -> signature(SqlType.JSONB, known(first), known(second));
      default -> null;
    };
  }

  private static @Nullable Signature window(String name, List<SqlType> arguments) {
    int count = arguments.size();
    SqlType value = count == 0 ? SqlType.TEXT : known(arguments.get(0)).unlimited();
    boolean counted = count > 1 && fits(arguments.get(1), SqlType.INTEGER);
    return switch (name + "/" + count) {
      case "row_number/0", "rank/0", "dense_rank/0" -> signature(SqlType.BIGINT);
      case "percent_rank/0", "cume_dist/0" -> signature(SqlType.DOUBLE);
      case "ntile/1" ->
          fits(arguments.get(0), SqlType.INTEGER)
              ? signature(SqlType.INTEGER, SqlType.INTEGER)
              : null;
      case "lag/1", "lead/1" -> signature(value, value);
      case "nth_value/2", "lag/2", "lead/2" ->
          counted ? signature(value, value, SqlType.INTEGER) : null;
      case "lag/3", "lead/3" -> counted ? withFallback(arguments.get(0), arguments.get(2)) : null;
      default -> null;
    };
  }

  private static @Nullable Signature withFallback(SqlType value, SqlType fallback) {
    SqlType common;
    if (fits(fallback, value.unlimited())) {
      common = known(value).unlimited();
    } else if (fits(value, fallback.unlimited())) {
      common = fallback.unlimited();
    } else {
      return null;
    }
    return signature(common, common, SqlType.INTEGER, common);
  }

  private static boolean fits(SqlType argument, SqlType parameter) {
    return argument.kind() == Kind.UNKNOWN
        || Coercions.allows(argument, parameter, Coercions.Context.IMPLICIT);
  }

  private static SqlType known(SqlType type) {
    return type.kind() == Kind.UNKNOWN ? SqlType.TEXT : type;
  }

  private static Signature signature(SqlType result, SqlType... parameters) {
    return new Signature(List.of(parameters), result);
  }

  private static String describe(String name, List<SqlType> arguments) {
    return arguments.stream()
        .map(type -> type.unlimited().toString())
        .collect(Collectors.joining(", ", "function " + name + "(", ")"));
  }
}
