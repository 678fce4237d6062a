package sluice.values.function.time;

import java.time.ZoneId;
import java.time.ZoneOffset;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.SqlFunction;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Timestamps;

/** Arithmetic on dates, times, timestamps and intervals. */
public final class DateTimeOperators {
  private static final String ADDS = "Adds an interval: first months, then days, then time.";
  private static final String SUBTRACTS = "Subtracts an interval.";

  private DateTimeOperators() {}

  @SqlFunction(
      value = {"+(date, int4) -> date"},
      doc = "Adds days.")
  public static long addDays(long date, long days) {
    return Timestamps.isFinite(date) ? Timestamps.checkDate(date + days) : date;
  }

  @SqlFunction(value = "+(int4, date) -> date", doc = "Adds days.")
  public static long addToDays(long days, long date) {
    return addDays(date, days);
  }

  @SqlFunction(value = "-(date, int4) -> date", doc = "Subtracts days.")
  public static long subtractDays(long date, long days) {
    return addDays(date, -days);
  }

  @SqlFunction(value = "-(date, date) -> int4", doc = "The days between two dates.")
  public static long daysBetween(long later, long earlier) {
    requireFinite(later, earlier, "dates");
    return later - earlier;
  }

  @SqlFunction(value = "+(date, time) -> timestamp", doc = "Joins a date and a time.")
  public static long atTime(long date, long time) {
    return Timestamps.isFinite(date) ? Timestamps.check(Timestamps.ofDate(date) + time) : date;
  }

  @SqlFunction(value = "+(time, date) -> timestamp", doc = "Joins a date and a time.")
  public static long onDate(long time, long date) {
    return atTime(date, time);
  }

  @SqlFunction(value = "+(date, interval) -> timestamp", doc = ADDS)
  public static long addToDate(long date, Interval span) {
    return add(Timestamps.ofDate(date), span);
  }

  @SqlFunction(value = "+(interval, date) -> timestamp", doc = ADDS)
  public static long addToDate(Interval span, long date) {
    return addToDate(date, span);
  }

  @SqlFunction(value = "-(date, interval) -> timestamp", doc = SUBTRACTS)
  public static long subtractFromDate(long date, Interval span) {
    return subtract(Timestamps.ofDate(date), span);
  }

  @SqlFunction(value = "+(timestamp, interval) -> timestamp", doc = ADDS)
  public static long add(long timestamp, Interval span) {
    return shift(timestamp, span, 1, ZoneOffset.UTC);
  }

  @SqlFunction(value = "+(interval, timestamp) -> timestamp", doc = ADDS)
  public static long add(Interval span, long timestamp) {
    return add(timestamp, span);
  }

  @SqlFunction(value = "-(timestamp, interval) -> timestamp", doc = SUBTRACTS)
  public static long subtract(long timestamp, Interval span) {
    return shift(timestamp, span, -1, ZoneOffset.UTC);
  }

  @SqlFunction(value = "+(timestamptz, interval) -> timestamptz", doc = ADDS)
  public static long addToInstant(long instant, Interval span, Formats formats) {
    return shift(instant, span, 1, formats.zone());
  }

  @SqlFunction(value = "+(interval, timestamptz) -> timestamptz", doc = ADDS)
  public static long addToInstant(Interval span, long instant, Formats formats) {
    return addToInstant(instant, span, formats);
  }

  @SqlFunction(value = "-(timestamptz, interval) -> timestamptz", doc = SUBTRACTS)
  public static long subtractFromInstant(long instant, Interval span, Formats formats) {
    return shift(instant, span, -1, formats.zone());
  }

  @SqlFunction(
      value = {"-(timestamp, timestamp) -> interval", "-(timestamptz, timestamptz) -> interval"},
      doc = "The time between two timestamps, in days of 24 hours.")
  public static Interval between(long later, long earlier) {
    requireFinite(later, earlier, "timestamps");
    long micros = later - earlier;
    if (((later ^ earlier) & (later ^ micros)) < 0) {
      throw Intervals.outOfRange();
    }
    return Intervals.of(0, micros / Timestamps.DAY, micros % Timestamps.DAY);
  }

  @SqlFunction(value = "+(time, interval) -> time", doc = "Moves a time around the clock.")
  public static long addToTime(long time, Interval span) {
    return Timestamps.timeOfDay(time + span.micros() % Timestamps.DAY);
  }

  @SqlFunction(value = "+(interval, time) -> time", doc = "Moves a time around the clock.")
  public static long addToTime(Interval span, long time) {
    return addToTime(time, span);
  }

  @SqlFunction(value = "-(time, interval) -> time", doc = "Moves a time around the clock.")
  public static long subtractFromTime(long time, Interval span) {
    return Timestamps.timeOfDay(time - span.micros() % Timestamps.DAY);
  }

  @SqlFunction(value = "-(time, time) -> interval", doc = "The time between two times of day.")
  public static Interval betweenTimes(long later, long earlier) {
    return new Interval(0, 0, later - earlier);
  }

  @SqlFunction(value = "+(interval, interval) -> interval", doc = "Adds.")
  public static Interval addIntervals(Interval left, Interval right) {
    return Intervals.add(left, right);
  }

  @SqlFunction(value = "-(interval, interval) -> interval", doc = "Subtracts.")
  public static Interval subtractIntervals(Interval left, Interval right) {
    return Intervals.add(left, Intervals.negate(right));
  }

  @SqlFunction(value = "-(interval) -> interval", doc = "Negates.")
  public static Interval negate(Interval span) {
    return Intervals.negate(span);
  }

  @SqlFunction(value = "*(interval, float8) -> interval", doc = "Multiplies.")
  public static Interval multiply(Interval span, double factor) {
    return Intervals.multiply(span, factor);
  }

  @SqlFunction(value = "*(float8, interval) -> interval", doc = "Multiplies.")
  public static Interval multiply(double factor, Interval span) {
    return Intervals.multiply(span, factor);
  }

  @SqlFunction(value = "/(interval, float8) -> interval", doc = "Divides.")
  public static Interval divide(Interval span, double divisor) {
    return Intervals.divide(span, divisor);
  }

  /** Months and days move the zone's calendar; the rest moves the instant. */
  static long shift(long instant, Interval span, long sign, ZoneId zone) {
    if (!Timestamps.isFinite(instant)) {
      return instant;
    }
    long moved = instant;
    if (span.months() != 0) {
      long local = Timestamps.toLocal(moved, zone);
      moved =
          Timestamps.toInstant(
              Timestamps.of(
                  Timestamps.localDate(local).plusMonths(sign * span.months()),
                  Timestamps.timeOfDay(local)),
              zone);
    }
    if (span.days() != 0) {
      long local = Timestamps.toLocal(moved, zone);
      long day = Timestamps.toDate(local) + sign * span.days();
      if (!Timestamps.isTimestampDay(day)) {
        throw Timestamps.outOfRange();
      }
      moved = Timestamps.toInstant(day * Timestamps.DAY + Timestamps.timeOfDay(local), zone);
    }
    long step = sign * span.micros();
    long result = moved + step;
    if (((moved ^ result) & (step ^ result)) < 0) {
      throw Timestamps.outOfRange();
    }
    return Timestamps.check(result);
  }

  private static void requireFinite(long left, long right, String what) {
    if (!Timestamps.isFinite(left) || !Timestamps.isFinite(right)) {
      throw new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "cannot subtract infinite " + what);
    }
  }
}
