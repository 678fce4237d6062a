package sluice.values.function.time;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneId;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.NamedZone;
import sluice.values.format.TimeUnitName;
import sluice.values.format.TimeZones;
import sluice.values.function.Memo;
import sluice.values.function.SqlFunction;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Kind;
import sluice.values.type.Timestamps;

/** Rounds times down, to a unit of the calendar or to a grid. */
public final class Truncation {
  private static final String DOC = "Rounds down to a unit such as `hour`, `week` or `month`.";

  private Truncation() {}

  @SqlFunction(value = "date_trunc(text, timestamp) -> timestamp", doc = DOC)
  public static long truncate(String name, long timestamp, Memo<String, TimeUnitName> memo) {
    return Timestamps.isFinite(timestamp)
        ? Timestamps.check(truncate(unit(name, Kind.TIMESTAMP, memo), timestamp))
        : timestamp;
  }

  @SqlFunction(value = "date_trunc(text, timestamptz) -> timestamptz", doc = DOC)
  public static long truncateInstant(
      String name, long instant, Formats formats, Memo<String, TimeUnitName> memo) {
    return truncate(name, instant, formats.zone(), memo);
  }

  @SqlFunction(
      value = "date_trunc(text, timestamptz, text) -> timestamptz",
      doc = "Rounds down to a unit, in the given time zone.")
  public static long truncateInZone(
      String name,
      long instant,
      String zone,
      Memo<String, TimeUnitName> memo,
      Memo<String, NamedZone> zones) {
    return Timestamps.isFinite(instant)
        ? truncate(name, instant, zones.get(zone, TimeZones::parseInValue).at(instant), memo)
        : instant;
  }

  @SqlFunction(value = "date_trunc(text, interval) -> interval", doc = DOC)
  public static Interval truncateInterval(
      String name, Interval span, Memo<String, TimeUnitName> memo) {
    TimeUnitName unit = unit(name, Kind.INTERVAL, memo);
    if (unit == TimeUnitName.WEEK) {
      throw DateTimeFields.unsupported(name, Kind.INTERVAL);
    }
    Interval step = unit.length();
    if (step.months() != 0) {
      return new Interval(span.months() - span.months() % step.months(), 0, 0);
    }
    return new Interval(
        span.months(),
        span.days(),
        step.micros() == 0 ? 0 : span.micros() - span.micros() % step.micros());
  }

  @SqlFunction(
      value = {
        "date_bin(interval, timestamp, timestamp) -> timestamp",
        "date_bin(interval, timestamptz, timestamptz) -> timestamptz"
      },
      doc = "Rounds down to a whole number of strides from an origin.")
  public static long bin(Interval stride, long timestamp, long origin) {
    if (!Timestamps.isFinite(timestamp)) {
      return timestamp;
    }
    if (!Timestamps.isFinite(origin)) {
      throw new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "origin out of range");
    }
    if (stride.months() != 0) {
      throw new SqlException(
          SqlState.FEATURE_NOT_SUPPORTED,
          "timestamps cannot be binned into intervals containing months or years");
    }
    try {
      long step = stride.fixedMicros();
      if (step <= 0) {
        throw new SqlException(
            SqlState.DATETIME_FIELD_OVERFLOW, "stride must be greater than zero");
      }
      return Timestamps.check(
          Math.subtractExact(
              timestamp, Math.floorMod(Math.subtractExact(timestamp, origin), step)));
    } catch (ArithmeticException tooLarge) {
      throw Intervals.outOfRange();
    }
  }

  private static TimeUnitName unit(String name, Kind kind, Memo<String, TimeUnitName> memo) {
    TimeUnitName unit = DateTimeFields.unit(name, kind, memo);
    if (unit.hasLength()) {
      return unit;
    }
    throw unit.compareTo(TimeUnitName.TIMEZONE) >= 0
        ? DateTimeFields.unsupported(name, kind)
        : DateTimeFields.unrecognized(name, kind);
  }

  /** Within a day the offset stays, so that the two hours at the end of summer time stay apart. */
  private static long truncate(
      String name, long instant, ZoneId zone, Memo<String, TimeUnitName> memo) {
    if (!Timestamps.isFinite(instant)) {
      return instant;
    }
    TimeUnitName unit = unit(name, Kind.TIMESTAMPTZ, memo);
    long local = Timestamps.toLocal(instant, zone);
    long start = truncate(unit, local);
    return Timestamps.check(
        unit.length().micros() != 0
            ? instant - (local - start)
            : Timestamps.toInstant(start, zone));
  }

  private static long truncate(TimeUnitName unit, long local) {
    if (unit.compareTo(TimeUnitName.DAY) <= 0) {
      return local - Math.floorMod(local, unit.length().fixedMicros());
    }
    LocalDate date = Timestamps.localDate(local);
    int months = unit.length().months();
    LocalDate start =
        switch (unit) {
          case WEEK -> date.with(DayOfWeek.MONDAY);
          case MONTH, QUARTER, YEAR ->
              LocalDate.of(date.getYear(), (date.getMonthValue() - 1) / months * months + 1, 1);
          case DECADE -> LocalDate.of(Math.floorDiv(date.getYear(), 10) * 10, 1, 1);
          default ->
              LocalDate.of(date.getYear() - Math.floorMod(date.getYear() - 1, months / 12), 1, 1);
        };
    return Timestamps.of(start, 0);
  }
}
