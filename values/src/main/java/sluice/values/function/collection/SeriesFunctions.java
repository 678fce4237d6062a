package sluice.values.function.collection;

import java.math.BigDecimal;
import java.util.Collections;
import java.util.Iterator;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.SqlFunction;
import sluice.values.function.time.DateTimeOperators;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;

/** Series of numbers and of timestamps. */
public final class SeriesFunctions {
  private static final String DOC = "The values from the first argument to the second, in steps.";

  private SeriesFunctions() {}

  @SqlFunction(
      value = {
        "generate_series(int4, int4, int4='1') -> setof int4",
        "generate_series(int8, int8, int8='1') -> setof int8"
      },
      doc = DOC)
  public static Iterator<?> integers(long first, long last, long step) {
    requireStep(Long.signum(step));
    if (step > 0 ? first > last : first < last) {
      return Collections.emptyIterator();
    }
    // Counting steps, unsigned, keeps a series that ends near the limit of bigint from wrapping.
    long steps = Long.divideUnsigned(step > 0 ? last - first : first - last, Math.abs(step));
    return LongStream.iterate(
            0, taken -> Long.compareUnsigned(taken, steps) <= 0, taken -> taken + 1)
        .map(taken -> first + taken * step)
        .iterator();
  }

  @SqlFunction(value = "generate_series(numeric, numeric, numeric='1') -> setof numeric", doc = DOC)
  public static Iterator<?> numerics(BigDecimal first, BigDecimal last, BigDecimal step) {
    int direction = requireStep(step.signum());
    return Stream.iterate(first, value -> value.compareTo(last) != direction, step::add).iterator();
  }

  @SqlFunction(
      value = "generate_series(timestamp, timestamp, interval) -> setof timestamp",
      doc = DOC)
  public static Iterator<?> timestamps(long first, long last, Interval step) {
    return times(first, last, step, value -> DateTimeOperators.add(value, step));
  }

  @SqlFunction(
      value = "generate_series(timestamptz, timestamptz, interval) -> setof timestamptz",
      doc = DOC)
  public static Iterator<?> instants(long first, long last, Interval step, Formats formats) {
    return times(first, last, step, value -> DateTimeOperators.addToInstant(value, step, formats));
  }

  private static Iterator<?> times(long first, long last, Interval step, LongUnaryOperator next) {
    int direction = requireStep(Intervals.compare(step, new Interval(0, 0, 0)));
    return LongStream.iterate(first, value -> Long.compare(value, last) != direction, next)
        .iterator();
  }

  private static int requireStep(int direction) {
    if (direction == 0) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "step size cannot equal zero");
    }
    return direction;
  }
}
