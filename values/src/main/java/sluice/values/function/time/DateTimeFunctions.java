package sluice.values.function.time;

import java.time.LocalDate;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.Locale;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.FloatText;
import sluice.values.format.NamedZone;
import sluice.values.format.TimeZones;
import sluice.values.function.Memo;
import sluice.values.function.SqlFunction;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Kind;
import sluice.values.type.Timestamps;

/** Makes dates, times and intervals, and moves timestamps between zones. */
public final class DateTimeFunctions {
  private static final String FIELDS = "(int4, int4, int4, int4, int4, float8";

  private DateTimeFunctions() {}

  @SqlFunction(
      value = "make_date(int4, int4, int4) -> date",
      doc = "A date from year, month and day; a negative year is BC.")
  public static long makeDate(long year, long month, long day) {
    boolean valid = year != 0 && Math.abs(year) <= Year.MAX_VALUE && month >= 1 && month <= 12;
    YearMonth within = valid ? YearMonth.of((int) (year < 0 ? year + 1 : year), (int) month) : null;
    if (within == null || !within.isValidDay((int) day)) {
      throw new SqlException(
          SqlState.DATETIME_FIELD_OVERFLOW,
          String.format(
              Locale.ROOT, "date field value out of range: %d-%02d-%02d", year, month, day));
    }
    return Timestamps.checkDate(within.atDay((int) day).toEpochDay());
  }

  @SqlFunction(
      value = "make_time(int4, int4, float8) -> time",
      doc = "A time from hour, minute and seconds.")
  public static long makeTime(long hour, long minute, double seconds) {
    double micros = Math.rint(seconds * Timestamps.SECOND);
    long time = hour * Timestamps.HOUR + minute * Timestamps.MINUTE + (long) micros;
    if (hour < 0
        || hour > 24
        || minute < 0
        || minute > 59
        || !(micros >= 0 && micros <= Timestamps.MINUTE)
        || time > Timestamps.DAY) {
      throw new SqlException(
          SqlState.DATETIME_FIELD_OVERFLOW,
          String.format(
              Locale.ROOT,
              "time field value out of range: %d:%02d:%s",
              hour,
              minute,
              FloatText.format(seconds, Kind.DOUBLE)));
    }
    return time;
  }

  @SqlFunction(
      value = "make_timestamp" + FIELDS + ") -> timestamp",
      doc = "A timestamp from year, month, day, hour, minute and seconds.")
  public static long makeTimestamp(
      long year, long month, long day, long hour, long minute, double seconds) {
    return DateTimeOperators.atTime(makeDate(year, month, day), makeTime(hour, minute, seconds));
  }

  @SqlFunction(
      value = "make_timestamptz" + FIELDS + ") -> timestamptz",
      doc = "As `make_timestamp`, in the session's time zone.")
  public static long makeInstant(
      long year, long month, long day, long hour, long minute, double seconds, Formats formats) {
    return toInstant(formats.zone(), makeTimestamp(year, month, day, hour, minute, seconds));
  }

  @SqlFunction(
      value = "make_timestamptz" + FIELDS + ", text) -> timestamptz",
      doc = "As `make_timestamp`, in the given time zone.")
  public static long makeInstant(
      long year, long month, long day, long hour, long minute, double seconds, String zone) {
    long local = makeTimestamp(year, month, day, hour, minute, seconds);
    ZoneId offset = TimeZones.isoOffset(zone);
    return toInstant(offset == null ? TimeZones.parseInValue(zone).atLocal(local) : offset, local);
  }

  @SqlFunction(
      value =
          "make_interval(int4='0', int4='0', int4='0', int4='0', int4='0', int4='0', float8='0') -> interval",
      doc = "An interval from years, months, weeks, days, hours, minutes and seconds.")
  public static Interval makeInterval(
      long years, long months, long weeks, long days, long hours, long minutes, double seconds) {
    Interval fraction = Intervals.multiply(new Interval(0, 0, Timestamps.SECOND), seconds);
    return Intervals.add(
        Intervals.of(
            years * 12 + months,
            weeks * 7 + days,
            hours * Timestamps.HOUR + minutes * Timestamps.MINUTE),
        fraction);
  }

  @SqlFunction(
      value = "to_timestamp(float8) -> timestamptz",
      doc = "The instant a number of seconds after 1970.")
  public static long fromEpoch(double seconds) {
    if (Double.isInfinite(seconds)) {
      return seconds > 0 ? Timestamps.INFINITY : Timestamps.MINUS_INFINITY;
    }
    if (Double.isNaN(seconds)) {
      throw new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "timestamp cannot be NaN");
    }
    // Counting from Postgres's epoch gives its rounding.
    long epoch = Timestamps.POSTGRES_EPOCH_DAY * Timestamps.DAY;
    return Timestamps.check(
        epoch
            + (long) Math.rint((seconds - (double) epoch / Timestamps.SECOND) * Timestamps.SECOND));
  }

  @SqlFunction(
      value = "timezone(text, timestamptz) -> timestamp",
      doc = "`AT TIME ZONE`: what the zone's clocks show at an instant.")
  public static long toLocal(String zone, long instant, Memo<String, NamedZone> zones) {
    return isFinite(instant)
        ? toLocal(zones.get(zone, TimeZones::parseInValue).at(instant), instant)
        : instant;
  }

  @SqlFunction(
      value = "timezone(interval, timestamptz) -> timestamp",
      doc = "`AT TIME ZONE`: what the zone's clocks show at an instant.")
  public static long toLocal(Interval offset, long instant) {
    return isFinite(instant) ? toLocal(zone(offset), instant) : instant;
  }

  @SqlFunction(
      value = "timezone(text, timestamp) -> timestamptz",
      doc = "`AT TIME ZONE`: the instant at which the zone's clocks show a time.")
  public static long toInstant(String zone, long local, Memo<String, NamedZone> zones) {
    return isFinite(local)
        ? toInstant(zones.get(zone, TimeZones::parseInValue).atLocal(local), local)
        : local;
  }

  @SqlFunction(
      value = "timezone(interval, timestamp) -> timestamptz",
      doc = "`AT TIME ZONE`: the instant at which the zone's clocks show a time.")
  public static long toInstant(Interval offset, long local) {
    return isFinite(local) ? toInstant(zone(offset), local) : local;
  }

  @SqlFunction(
      value = "isfinite(date|timestamp|timestamptz) -> bool",
      doc = "Whether the value is not an infinity.")
  public static boolean isFinite(long value) {
    return Timestamps.isFinite(value);
  }

  @SqlFunction(value = "isfinite(interval) -> bool", doc = "True, since every interval is finite.")
  public static boolean isFinite(Interval span) {
    return true;
  }

  @SqlFunction(
      value = "age(timestamp, timestamp) -> interval",
      doc = "The difference in years, months, days and time.")
  public static Interval age(long later, long earlier) {
    if (!Timestamps.isFinite(later) || !Timestamps.isFinite(earlier)) {
      throw new SqlException(
          SqlState.DATETIME_FIELD_OVERFLOW, "cannot take the age of an infinite timestamp");
    }
    if (later < earlier) {
      return Intervals.negate(age(earlier, later));
    }
    LocalDate end = Timestamps.localDate(later);
    LocalDate start = Timestamps.localDate(earlier);
    long time = Timestamps.timeOfDay(later) - Timestamps.timeOfDay(earlier);
    int days = end.getDayOfMonth() - start.getDayOfMonth() - (time < 0 ? 1 : 0);
    int months =
        (end.getYear() - start.getYear()) * 12 + end.getMonthValue() - start.getMonthValue();
    return new Interval(
        days < 0 ? months - 1 : months,
        days < 0 ? days + start.lengthOfMonth() : days,
        Timestamps.timeOfDay(time));
  }

  @SqlFunction(
      value = "age(timestamptz, timestamptz) -> interval",
      doc = "The difference in years, months, days and time.")
  public static Interval age(long later, long earlier, Formats formats) {
    return age(
        Timestamps.toLocal(later, formats.zone()), Timestamps.toLocal(earlier, formats.zone()));
  }

  @SqlFunction(
      value = "justify_hours(interval) -> interval",
      doc = "Turns each 24 hours into a day.")
  public static Interval justifyHours(Interval span) {
    long days = span.days() + span.micros() / Timestamps.DAY;
    long micros = span.micros() % Timestamps.DAY;
    long borrowed = borrow(days, micros);
    return Intervals.of(span.months(), days - borrowed, micros + borrowed * Timestamps.DAY);
  }

  @SqlFunction(
      value = "justify_days(interval) -> interval",
      doc = "Turns each 30 days into a month.")
  public static Interval justifyDays(Interval span) {
    long months = (long) span.months() + span.days() / Intervals.DAYS_PER_MONTH;
    long days = span.days() % Intervals.DAYS_PER_MONTH;
    long borrowed = borrow(months, days);
    return Intervals.of(
        months - borrowed, days + borrowed * Intervals.DAYS_PER_MONTH, span.micros());
  }

  @SqlFunction(
      value = "justify_interval(interval) -> interval",
      doc = "Does both, and gives all parts one sign.")
  public static Interval justify(Interval span) {
    long days =
        (long) span.months() * Intervals.DAYS_PER_MONTH
            + span.days()
            + span.micros() / Timestamps.DAY;
    long micros = span.micros() % Timestamps.DAY;
    long borrowed = borrow(days, micros);
    return Intervals.of(
        (days - borrowed) / Intervals.DAYS_PER_MONTH,
        (days - borrowed) % Intervals.DAYS_PER_MONTH,
        micros + borrowed * Timestamps.DAY);
  }

  /** What the larger unit must give up so that the two do not differ in sign. */
  private static long borrow(long larger, long smaller) {
    return Long.signum(larger) == -Long.signum(smaller) ? Long.signum(larger) : 0;
  }

  private static long toLocal(ZoneId zone, long instant) {
    return Timestamps.check(Timestamps.toLocal(instant, zone));
  }

  private static long toInstant(ZoneId zone, long local) {
    return Timestamps.check(Timestamps.toInstant(local, zone));
  }

  private static ZoneId zone(Interval offset) {
    ZoneId zone =
        offset.months() == 0 && offset.days() == 0
            ? TimeZones.offset(offset.micros() / Timestamps.SECOND)
            : null;
    if (zone == null) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "an interval time zone must not include months or days, or exceed 18 hours");
    }
    return zone;
  }
}
