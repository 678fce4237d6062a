package sluice.values.function.time;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.IsoFields;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TimeUnitName;
import sluice.values.function.Memo;
import sluice.values.function.SqlFunction;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.Timestamps;

/** {@code extract} and {@code date_part}. */
public final class DateTimeFields {
  private static final Set<TimeUnitName> GROWING =
      EnumSet.of(
          TimeUnitName.YEAR,
          TimeUnitName.DECADE,
          TimeUnitName.CENTURY,
          TimeUnitName.MILLENNIUM,
          TimeUnitName.JULIAN,
          TimeUnitName.ISO_YEAR,
          TimeUnitName.EPOCH);
  private static final long SECONDS_PER_DAY = 86_400;
  private static final long SECONDS_PER_YEAR = 31_557_600;

  private DateTimeFields() {}

  @SqlFunction(
      value = "extract(text, date|time|timestamp) -> numeric",
      doc = "A field such as `year`, `dow` or `epoch`.")
  public static @Nullable BigDecimal extract(
      String name, long value, Expr.Call call, Memo<String, TimeUnitName> memo) {
    return field(name, value, kind(call), ZoneOffset.UTC, memo);
  }

  @SqlFunction(
      value = "extract(text, timestamptz) -> numeric",
      doc = "A field such as `year`, `dow` or `epoch`.")
  public static @Nullable BigDecimal extractFromInstant(
      String name, long instant, Formats formats, Memo<String, TimeUnitName> memo) {
    return field(name, instant, Kind.TIMESTAMPTZ, formats.zone(), memo);
  }

  @SqlFunction(
      value = "extract(text, interval) -> numeric",
      doc = "A field such as `year`, `dow` or `epoch`.")
  public static BigDecimal extractFromInterval(
      String name, Interval span, Memo<String, TimeUnitName> memo) {
    TimeUnitName unit = unit(name, Kind.INTERVAL, memo);
    return switch (unit) {
      case MICROSECOND, MILLISECOND, SECOND, MINUTE, HOUR -> clockField(unit, span.micros());
      case DAY -> BigDecimal.valueOf(span.days());
      case MONTH -> BigDecimal.valueOf(span.months() % 12);
      case QUARTER -> BigDecimal.valueOf(span.months() % 12 / 3 + 1);
      case YEAR, DECADE, CENTURY, MILLENNIUM ->
          BigDecimal.valueOf(span.months() / unit.length().months());
      case EPOCH ->
          BigDecimal.valueOf(span.micros(), 6)
              .add(
                  BigDecimal.valueOf(
                      span.months() / 12 * SECONDS_PER_YEAR
                          + (span.months() % 12 * (long) Intervals.DAYS_PER_MONTH + span.days())
                              * SECONDS_PER_DAY));
      default -> throw unsupported(name, Kind.INTERVAL);
    };
  }

  @SqlFunction(
      value = "date_part(text, date|time|timestamp) -> float8",
      doc = "As `extract`, but a float.")
  public static @Nullable Double part(
      String name, long value, Expr.Call call, Memo<String, TimeUnitName> memo) {
    Kind kind = kind(call);
    return kind == Kind.DATE
        ? approximate(name, Timestamps.ofDate(value), Kind.TIMESTAMP, ZoneOffset.UTC, memo)
        : approximate(name, value, kind, ZoneOffset.UTC, memo);
  }

  @SqlFunction(value = "date_part(text, timestamptz) -> float8", doc = "As `extract`, but a float.")
  public static @Nullable Double partOfInstant(
      String name, long instant, Formats formats, Memo<String, TimeUnitName> memo) {
    return approximate(name, instant, Kind.TIMESTAMPTZ, formats.zone(), memo);
  }

  @SqlFunction(value = "date_part(text, interval) -> float8", doc = "As `extract`, but a float.")
  public static double partOfInterval(String name, Interval span, Memo<String, TimeUnitName> memo) {
    return extractFromInterval(name, span, memo).doubleValue();
  }

  static TimeUnitName unit(String name, Kind kind, Memo<String, TimeUnitName> memo) {
    return memo.get(
        name,
        spelling -> {
          TimeUnitName unit = TimeUnitName.find(spelling);
          if (unit == null) {
            throw unrecognized(spelling, kind);
          }
          return unit;
        });
  }

  static SqlException unrecognized(String name, Kind kind) {
    return new SqlException(
        SqlState.INVALID_PARAMETER_VALUE,
        "unit \"" + name + "\" not recognized for type " + kind.sqlName());
  }

  static SqlException unsupported(String name, Kind kind) {
    return new SqlException(
        SqlState.FEATURE_NOT_SUPPORTED,
        "unit \"" + name + "\" not supported for type " + kind.sqlName());
  }

  /** Counts periods of years as historians do, from 1 and with no zero. */
  static long ordinal(int year, int yearsEach) {
    return year > 0 ? (year + yearsEach - 1) / yearsEach : -((yearsEach - year) / yearsEach);
  }

  private static Kind kind(Expr.Call call) {
    return call.operands().get(1).type().kind();
  }

  private static @Nullable Double approximate(
      String name, long value, Kind kind, ZoneId zone, Memo<String, TimeUnitName> memo) {
    if (!Timestamps.isFinite(value) && GROWING.contains(unit(name, kind, memo))) {
      return value * Double.POSITIVE_INFINITY;
    }
    BigDecimal exact = field(name, value, kind, zone, memo);
    return exact == null ? null : exact.doubleValue();
  }

  private static @Nullable BigDecimal field(
      String name, long value, Kind kind, ZoneId zone, Memo<String, TimeUnitName> memo) {
    TimeUnitName unit = unit(name, kind, memo);
    boolean ofClock = unit.compareTo(TimeUnitName.HOUR) <= 0;
    boolean ofZone = unit.compareTo(TimeUnitName.TIMEZONE) >= 0;
    if (kind == Kind.DATE && (ofClock || ofZone)) {
      throw unsupported(name, kind);
    }
    if (kind == Kind.TIME && !ofClock && unit != TimeUnitName.EPOCH) {
      throw unsupported(name, kind);
    }
    if (!Timestamps.isFinite(value)) {
      if (GROWING.contains(unit)) {
        throw Numerics.notFinite();
      }
      return null;
    }
    if (ofZone && kind != Kind.TIMESTAMPTZ) {
      throw unsupported(name, kind);
    }
    if (unit == TimeUnitName.EPOCH) {
      return kind == Kind.DATE
          ? BigDecimal.valueOf(value * SECONDS_PER_DAY)
          : BigDecimal.valueOf(value, 6);
    }
    if (kind == Kind.DATE) {
      return BigDecimal.valueOf(calendarField(unit, LocalDate.ofEpochDay(value)));
    }
    if (ofZone) {
      int offset = Timestamps.offsetAt(value, zone);
      return BigDecimal.valueOf(
          unit == TimeUnitName.TIMEZONE
              ? offset
              : unit == TimeUnitName.TIMEZONE_HOUR ? offset / 3600 : offset / 60 % 60);
    }
    long local = Timestamps.toLocal(value, zone);
    if (ofClock) {
      return clockField(unit, kind == Kind.TIME ? value : Timestamps.timeOfDay(local));
    }
    BigDecimal whole = BigDecimal.valueOf(calendarField(unit, Timestamps.localDate(local)));
    return unit == TimeUnitName.JULIAN
        ? whole.add(
            Numerics.divide(
                BigDecimal.valueOf(Timestamps.timeOfDay(local)),
                BigDecimal.valueOf(Timestamps.DAY)))
        : whole;
  }

  private static BigDecimal clockField(TimeUnitName unit, long micros) {
    return switch (unit) {
      case HOUR -> BigDecimal.valueOf(micros / Timestamps.HOUR);
      case MINUTE -> BigDecimal.valueOf(micros / Timestamps.MINUTE % 60);
      case SECOND -> BigDecimal.valueOf(micros % Timestamps.MINUTE, 6);
      case MILLISECOND -> BigDecimal.valueOf(micros % Timestamps.MINUTE, 3);
      default -> BigDecimal.valueOf(micros % Timestamps.MINUTE);
    };
  }

  private static long calendarField(TimeUnitName unit, LocalDate date) {
    return switch (unit) {
      case DAY -> date.getDayOfMonth();
      case WEEK -> date.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
      case MONTH -> date.getMonthValue();
      case QUARTER -> (date.getMonthValue() + 2) / 3;
      case DECADE -> Math.floorDiv(date.getYear(), 10);
      case YEAR, CENTURY, MILLENNIUM -> ordinal(date.getYear(), unit.length().months() / 12);
      case ISO_YEAR -> ordinal(date.get(IsoFields.WEEK_BASED_YEAR), 1);
      case DAY_OF_WEEK -> date.getDayOfWeek().getValue() % 7;
      case ISO_DAY_OF_WEEK -> date.getDayOfWeek().getValue();
      case DAY_OF_YEAR -> date.getDayOfYear();
      default -> date.toEpochDay() - Timestamps.FIRST_DAY;
    };
  }
}
