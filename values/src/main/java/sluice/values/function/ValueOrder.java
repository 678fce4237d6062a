package sluice.values.function;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.json.Json;
import sluice.values.json.JsonOrder;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;
import sluice.values.type.Types;

/** Compares values as Java objects. */
public final class ValueOrder {
  private ValueOrder() {}

  /** SQL's order on values that are not NULL, in the forms that {@link Values} gives. */
  public static Comparator<Object> of(SqlType type) {
    return switch (type.kind()) {
      case BOOLEAN -> (a, b) -> Boolean.compare((Boolean) a, (Boolean) b);
      case REAL, DOUBLE -> (a, b) -> Types.compareFloats((Double) a, (Double) b);
      case NUMERIC -> (a, b) -> ((BigDecimal) a).compareTo((BigDecimal) b);
      case TEXT, VARCHAR, NAME, INTERNAL_CHAR, UNKNOWN ->
          (a, b) -> Strings.compare((String) a, (String) b);
      case CHAR -> (a, b) -> Strings.compare(Strings.unpad((String) a), Strings.unpad((String) b));
      case BYTEA -> (a, b) -> Arrays.compareUnsigned((byte[]) a, (byte[]) b);
      case UUID ->
          (a, b) -> Arrays.compareUnsigned(Values.toBytes(type, a), Values.toBytes(type, b));
      case INTERVAL -> (a, b) -> Intervals.compare((Interval) a, (Interval) b);
      case JSONB -> (a, b) -> JsonOrder.compare(Json.parse((String) a), Json.parse((String) b));
      case JSON ->
          throw new SqlException(
              SqlState.UNDEFINED_FUNCTION,
              "could not identify a comparison function for type json");
      case ARRAY -> arrays(of(Types.element(type)));
      default -> (a, b) -> Long.compare(((Number) a).longValue(), ((Number) b).longValue());
    };
  }

  private static Comparator<Object> arrays(Comparator<Object> elements) {
    Comparator<Object> order = Comparator.nullsLast(elements);
    return (a, b) -> Arrays.compare(((List<?>) a).toArray(), ((List<?>) b).toArray(), order);
  }
}
