package sluice.values.type;

import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Arithmetic on intervals. For order and for fractions, a month is 30 days. */
public final class Intervals {
  public static final int DAYS_PER_MONTH = 30;

  private static final double SECONDS_PER_DAY = 86_400;

  private Intervals() {}

  public static Interval of(long months, long days, long micros) {
    if (months != (int) months || days != (int) days) {
      throw outOfRange();
    }
    return new Interval((int) months, (int) days, micros);
  }

  public static SqlException outOfRange() {
    return new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "interval out of range");
  }

  public static int compare(Interval left, Interval right) {
    int order = Long.compare(wholeDays(left), wholeDays(right));
    return order != 0
        ? order
        : Long.compare(Timestamps.timeOfDay(left.micros()), Timestamps.timeOfDay(right.micros()));
  }

  public static Interval add(Interval left, Interval right) {
    long micros = left.micros() + right.micros();
    if (((left.micros() ^ micros) & (right.micros() ^ micros)) < 0) {
      throw outOfRange();
    }
    return of((long) left.months() + right.months(), (long) left.days() + right.days(), micros);
  }

  public static Interval negate(Interval span) {
    if (span.micros() == Long.MIN_VALUE) {
      throw outOfRange();
    }
    return of(-(long) span.months(), -(long) span.days(), -span.micros());
  }

  public static Interval multiply(Interval span, double factor) {
    return spill(span.months() * factor, span.days() * factor, span.micros() * factor);
  }

  public static Interval divide(Interval span, double divisor) {
    if (divisor == 0) {
      throw Numerics.divisionByZero();
    }
    return spill(span.months() / divisor, span.days() / divisor, span.micros() / divisor);
  }

  /** Rounds to the type's fractional digits. */
  public static Interval fit(Interval span, SqlType type) {
    return new Interval(span.months(), span.days(), Timestamps.fit(span.micros(), type));
  }

  private static long wholeDays(Interval span) {
    return (long) span.months() * DAYS_PER_MONTH
        + span.days()
        + Math.floorDiv(span.micros(), Timestamps.DAY);
  }

  /** Moves the fraction of the months into days, and that of the days into time. */
  private static Interval spill(double months, double days, double micros) {
    if (!(Math.abs(months) <= Integer.MAX_VALUE && Math.abs(days) <= Integer.MAX_VALUE)) {
      throw outOfRange();
    }
    double spilledDays = toMillionths((months - (long) months) * DAYS_PER_MONTH);
    double seconds =
        toMillionths((days - (long) days + spilledDays - (long) spilledDays) * SECONDS_PER_DAY);
    long carried = (long) (seconds / SECONDS_PER_DAY);
    double time = Math.rint(micros + (seconds - carried * SECONDS_PER_DAY) * Timestamps.SECOND);
    if (!(time >= -0x1p63 && time < 0x1p63)) {
      throw outOfRange();
    }
    return of((long) months, (long) days + carried + (long) spilledDays, (long) time);
  }

  private static double toMillionths(double value) {
    return Math.rint(value * 1e6) / 1e6;
  }
}
