package sluice.values.type;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The calendar behind dates and timestamps: their ranges, their infinities and time zones. */
public final class Timestamps {
  public static final long INFINITY = Long.MAX_VALUE;
  public static final long MINUS_INFINITY = Long.MIN_VALUE;
  public static final long SECOND = 1_000_000;
  public static final long MINUTE = 60 * SECOND;
  public static final long HOUR = 60 * MINUTE;
  public static final long DAY = 24 * HOUR;

  /** 2000-01-01, from which Postgres counts. */
  public static final long POSTGRES_EPOCH_DAY = 10_957;

  /** 4714-11-24 BC, which is Julian day zero. */
  public static final long FIRST_DAY = -2_440_588;

  private static final long LAST_DATE = LocalDate.of(5_874_897, 12, 31).toEpochDay();
  private static final long END_DAY = LocalDate.of(294_247, 1, 1).toEpochDay();

  private Timestamps() {}

  public static boolean isFinite(long value) {
    return value != INFINITY && value != MINUS_INFINITY;
  }

  public static boolean isDate(long days) {
    return days >= FIRST_DAY && days <= LAST_DATE;
  }

  public static boolean isTimestamp(long micros) {
    return micros >= FIRST_DAY * DAY && micros < END_DAY * DAY;
  }

  public static long checkDate(long days) {
    if (!isDate(days)) {
      throw new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "date out of range");
    }
    return days;
  }

  public static long check(long micros) {
    if (!isTimestamp(micros)) {
      throw outOfRange();
    }
    return micros;
  }

  public static SqlException outOfRange() {
    return new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "timestamp out of range");
  }

  /** Whether some time of this day, in some zone, is a timestamp. */
  public static boolean isTimestampDay(long days) {
    return days >= FIRST_DAY - 1 && days <= END_DAY;
  }

  /** The midnight that starts a date. */
  public static long ofDate(long days) {
    if (!isFinite(days)) {
      return days;
    }
    if (days >= END_DAY) {
      throw new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "date out of range for timestamp");
    }
    return days * DAY;
  }

  public static long of(LocalDate date, long timeOfDay) {
    long days = date.toEpochDay();
    if (!isTimestampDay(days)) {
      throw outOfRange();
    }
    return check(days * DAY + timeOfDay);
  }

  public static long toDate(long micros) {
    return isFinite(micros) ? Math.floorDiv(micros, DAY) : micros;
  }

  public static LocalDate localDate(long micros) {
    return LocalDate.ofEpochDay(Math.floorDiv(micros, DAY));
  }

  public static long timeOfDay(long micros) {
    return Math.floorMod(micros, DAY);
  }

  /** The zone's distance from UTC at an instant, in seconds. */
  public static int offsetAt(long instant, ZoneId zone) {
    if (zone instanceof ZoneOffset fixed) {
      return fixed.getTotalSeconds();
    }
    return zone.getRules()
        .getOffset(Instant.ofEpochSecond(Math.floorDiv(instant, SECOND)))
        .getTotalSeconds();
  }

  /** What the zone's clocks show at an instant. */
  public static long toLocal(long instant, ZoneId zone) {
    return isFinite(instant) ? instant + offsetAt(instant, zone) * SECOND : instant;
  }

  /**
   * The instant at which the zone's clocks show a time. A time that the clocks skip takes the
   * offset before the change, and one that they repeat takes the offset after it.
   */
  public static long toInstant(long local, ZoneId zone) {
    if (!isFinite(local)) {
      return local;
    }
    if (zone instanceof ZoneOffset fixed) {
      return local - fixed.getTotalSeconds() * SECOND;
    }
    LocalDateTime time =
        LocalDateTime.ofEpochSecond(Math.floorDiv(local, SECOND), 0, ZoneOffset.UTC);
    ZoneOffsetTransition change = zone.getRules().getTransition(time);
    ZoneOffset offset =
        change != null && change.isOverlap()
            ? change.getOffsetAfter()
            : zone.getRules().getOffset(time);
    return local - offset.getTotalSeconds() * SECOND;
  }

  /** Rounds a time or timestamp to its type's fractional digits. */
  public static long fit(long micros, SqlType type) {
    if (type.precision() == SqlType.ANY || type.precision() >= 6 || !isFinite(micros)) {
      return micros;
    }
    // Postgres rounds halves away from its own epoch.
    long origin = type.isTimestamp() ? POSTGRES_EPOCH_DAY * DAY : 0;
    int dropped = 6 - type.precision();
    return origin + Numerics.dropDigits(micros - origin, dropped) * Numerics.powerOfTen(dropped);
  }
}
