package sluice.values.function.compare;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sluice.values.function.Slice;
import sluice.values.function.SqlFunction;
import sluice.values.function.SqlOrdering;
import sluice.values.function.ValueOrder;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Timestamps;
import sluice.values.type.Types;

/** Orders pairs of values. Types that share a form compare without a cast. */
public final class Comparisons {
  private Comparisons() {}

  @SqlOrdering({
    "int2|int4|int8, int2|int4|int8",
    "oid, oid",
    "date, date",
    "time, time",
    "timestamp, timestamp",
    "timestamptz, timestamptz"
  })
  public static int longs(long left, long right) {
    return Long.compare(left, right);
  }

  @SqlOrdering("bool, bool")
  public static int booleans(boolean left, boolean right) {
    return Boolean.compare(left, right);
  }

  @SqlOrdering("float4|float8, float4|float8")
  public static int floats(double left, double right) {
    return Types.compareFloats(left, right);
  }

  @SqlOrdering("numeric, numeric")
  public static int numerics(BigDecimal left, BigDecimal right) {
    return left.compareTo(right);
  }

  @SqlOrdering({"text|name, text|name", "\"char\", \"char\"", "bytea, bytea", "uuid, uuid"})
  public static int bytes(Slice left, Slice right) {
    return Arrays.compareUnsigned(
        left.data(), left.from(), left.to(), right.data(), right.from(), right.to());
  }

  @SqlOrdering("bpchar, bpchar")
  public static int padded(Slice left, Slice right) {
    return Arrays.compareUnsigned(
        left.data(),
        left.from(),
        unpaddedEnd(left),
        right.data(),
        right.from(),
        unpaddedEnd(right));
  }

  @SqlOrdering("interval, interval")
  public static int intervals(Interval left, Interval right) {
    return Intervals.compare(left, right);
  }

  @SqlOrdering({"jsonb, jsonb", "anyarray, anyarray"})
  public static int structures(Object left, Object right, Expr.Call call) {
    return ValueOrder.of(call.operands().get(0).type()).compare(left, right);
  }

  @SqlOrdering("date, timestamp")
  public static int dateAndTimestamp(long days, long micros) {
    return Long.compare(midnight(days), micros);
  }

  @SqlOrdering("timestamp, date")
  public static int timestampAndDate(long micros, long days) {
    return -dateAndTimestamp(days, micros);
  }

  @SqlOrdering("date, timestamptz")
  public static int dateAndInstant(long days, long instant, Formats formats) {
    return Timestamps.isTimestampDay(days)
        ? timestampAndInstant(midnight(days), instant, formats)
        : dateAndTimestamp(days, instant);
  }

  @SqlOrdering("timestamptz, date")
  public static int instantAndDate(long instant, long days, Formats formats) {
    return -dateAndInstant(days, instant, formats);
  }

  @SqlOrdering("timestamp, timestamptz")
  public static int timestampAndInstant(long local, long instant, Formats formats) {
    return Long.compare(Timestamps.toInstant(local, formats.zone()), instant);
  }

  @SqlOrdering("timestamptz, timestamp")
  public static int instantAndTimestamp(long instant, long local, Formats formats) {
    return -timestampAndInstant(local, instant, formats);
  }

  @SqlFunction(value = "num_nulls(any...) -> int4", doc = "The number of arguments that are NULL.")
  public static long countNulls(List<@Nullable Object> values) {
    return values.stream().filter(Objects::isNull).count();
  }

  @SqlFunction(
      value = "num_nonnulls(any...) -> int4",
      doc = "The number of arguments that are not NULL.")
  public static long countValues(List<@Nullable Object> values) {
    return values.size() - countNulls(values);
  }

  @SqlFunction(
      value = "pg_typeof(any) -> regtype",
      doc = "The type of the argument.",
      strict = false)
  public static long typeOf(@Nullable Object value, Expr.Call call) {
    return call.operands().get(0).type().oid();
  }

  /** A date beyond the last timestamp comes after every finite one. */
  private static long midnight(long days) {
    if (!Timestamps.isFinite(days)) {
      return days;
    }
    return Timestamps.isTimestampDay(days) ? days * Timestamps.DAY : Timestamps.INFINITY - 1;
  }

  private static int unpaddedEnd(Slice text) {
    int end = text.to();
    while (end > text.from() && text.data()[end - 1] == ' ') {
      end--;
    }
    return end;
  }
}
