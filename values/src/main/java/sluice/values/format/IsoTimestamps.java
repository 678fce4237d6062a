package sluice.values.format;

import static sluice.values.format.PlainNumbers.UNUSUAL;

import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import sluice.values.column.LongColumn;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Timestamps;

/** Reads dates and timestamps such as {@code 2024-03-01T10:00:00.5+01:00} straight from bytes. */
final class IsoTimestamps {
  private static final int DATE_LENGTH = 10;
  private static final int SECONDS_END = 19;
  private static final int[] DAYS_BEFORE_MONTH = {
    0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365
  };
  private static final int DAYS_BEFORE_1970 = 719_162;

  /** The eight characters {@code 0000-00-}, and the places of those that are not digits. */
  private static final long MONTH_FORM = 0x2d30302d30303030L;

  private static final long MONTH_MARKS = 0xff0000ff00000000L;

  /** The same for {@code 00:00:00}. */
  private static final long TIME_FORM = 0x30303a30303a3030L;

  private static final long TIME_MARKS = 0x0000ff0000ff0000L;

  private IsoTimestamps() {}

  static ValueReader dates(ValueReader general) {
    return (source, from, to, into) -> {
      long days = to - from == DATE_LENGTH ? date(source, from) : UNUSUAL;
      if (days == UNUSUAL) {
        general.read(source, from, to, into);
      } else {
        ((LongColumn.Builder) into).append(days);
      }
    };
  }

  static ValueReader timestamps(
      SqlType type, ZoneId sessionZone, boolean converts, ValueReader general) {
    ZoneId zone = type.kind() == Kind.TIMESTAMPTZ ? sessionZone.normalized() : null;
    ZoneId clock = converts ? sessionZone.normalized() : null;
    return (source, from, to, into) -> {
      long micros = timestamp(source, from, to, zone, clock);
      if (micros == UNUSUAL) {
        general.read(source, from, to, into);
      } else {
        ((LongColumn.Builder) into).append(Timestamps.fit(micros, type));
      }
    };
  }

  /**
   * Without a zone, the result is a local time. An offset in the text is then converted to the
   * given clock, or without one is checked but unused.
   */
  private static long timestamp(
      byte[] source, int from, int to, @Nullable ZoneId zone, @Nullable ZoneId clock) {
    if (to - from < SECONDS_END || (source[from + 10] != ' ' && source[from + 10] != 'T')) {
      return UNUSUAL;
    }
    long days = date(source, from);
    long values = Digits.word(source, from + 11) ^ TIME_FORM;
    long pairs = Digits.pairs(values);
    int hour = (int) pairs & 0xff;
    int minute = (int) (pairs >>> 24) & 0xff;
    int second = (int) (pairs >>> 48) & 0xff;
    if (days == UNUSUAL
        || (Digits.strangers(values) | values & TIME_MARKS) != 0
        || hour > 23
        || minute > 59
        || second > 59) {
      return UNUSUAL;
    }
    long local = days * Timestamps.DAY + (hour * 3600 + minute * 60 + second) * Timestamps.SECOND;
    int at = from + SECONDS_END;
    if (at < to && source[at] == '.') {
      at++;
      int digits = Math.min(6, to - at);
      long fraction =
          digits == 0
              ? 0
              : Digits.before(source, at + digits, digits) >>> Long.SIZE - digits * Byte.SIZE;
      digits = Math.min(digits, Long.numberOfTrailingZeros(Digits.strangers(fraction)) / Byte.SIZE);
      local += Digits.number((fraction & (1L << digits * Byte.SIZE) - 1) << 2 * Byte.SIZE);
      at += digits;
    }
    if (at == to) {
      return zone == null ? local : Timestamps.toInstant(local, zone);
    }
    long offset = offset(source, at, to);
    if (offset == UNUSUAL) {
      return UNUSUAL;
    }
    if (zone != null) {
      return local - offset;
    }
    return clock == null ? local : Timestamps.toLocal(local - offset, clock);
  }

  private static long offset(byte[] source, int from, int to) {
    int length = to - from;
    if (length == 1 && source[from] == 'Z') {
      return 0;
    }
    boolean shaped = length == 3 || length == 5 || (length == 6 && source[from + 3] == ':');
    if (!shaped || (source[from] != '+' && source[from] != '-')) {
      return UNUSUAL;
    }
    int hours = pair(source, from + 1);
    int minutes = length == 3 ? 0 : pair(source, to - 2);
    if (hours > 15 || minutes > 59) {
      return UNUSUAL;
    }
    return (hours * 60L + minutes) * (source[from] == '-' ? -Timestamps.MINUTE : Timestamps.MINUTE);
  }

  private static long date(byte[] source, int from) {
    long values = Digits.word(source, from) ^ MONTH_FORM;
    long pairs = Digits.pairs(values);
    int century = (int) pairs & 0xff;
    int inCentury = (int) (pairs >>> 16) & 0xff;
    int month = (int) (pairs >>> 40) & 0xff;
    int day = pair(source, from + 8);
    int year = century * 100 + inCentury;
    if ((Digits.strangers(values) | values & MONTH_MARKS) != 0
        || year == 0
        || month < 1
        || month > 12
        || day < 1) {
      return UNUSUAL;
    }
    int leapDay = ((inCentury == 0 ? century : inCentury) & 3) == 0 ? 1 : 0;
    if (day
        > DAYS_BEFORE_MONTH[month] - DAYS_BEFORE_MONTH[month - 1] + (month == 2 ? leapDay : 0)) {
      return UNUSUAL;
    }
    int past = year - 1;
    return past * 365L
        + past / 4
        - past / 100
        + past / 400
        + DAYS_BEFORE_MONTH[month - 1]
        + (month > 2 ? leapDay : 0)
        + day
        - 1
        - DAYS_BEFORE_1970;
  }

  /** Two digits as a number, or 100 if they are not digits. */
  private static int pair(byte[] source, int at) {
    int tens = source[at] - '0';
    int ones = source[at + 1] - '0';
    return (tens | ones | 9 - tens | 9 - ones) < 0 ? 100 : tens * 10 + ones;
  }
}
