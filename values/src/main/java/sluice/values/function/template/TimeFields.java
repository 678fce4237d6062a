package sluice.values.function.template;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Timestamps;

/**
 * The fields that a {@link TimeScanner} has read, and the time that they add up to. As in Postgres,
 * a field that is 0 counts as absent.
 */
final class TimeFields {
  private static final Set<String> ISO = Set.of("IYYY", "IYY", "IY", "I", "IW", "ID", "IDDD");
  private static final Set<String> GREGORIAN =
      Set.of(
          "Y,YYY", "YYYY", "YYY", "YY", "Y", "MONTH", "MON", "MM", "RM", "WW", "W", "DDD", "DD",
          "D");

  private final String text;
  private final Map<String, Long> values = new HashMap<>();
  private boolean iso;
  private boolean gregorian;
  private boolean twelveHours;
  private boolean shortYear;
  private int precision = SqlType.ANY;

  TimeFields(String text) {
    this.text = text;
  }

  /** Notes the calendar of a field that is about to be read. */
  void follow(String field) {
    iso |= ISO.contains(field);
    gregorian |= GREGORIAN.contains(field);
    if (iso && gregorian) {
      throw new SqlException(
              SqlState.INVALID_DATETIME_FORMAT, "invalid combination of date conventions")
          .withHint(
              "Use either the fields of ISO weeks, such as IYYY and IW, or those of the calendar.");
    }
  }

  void set(String field, long value) {
    Long before = values.put(field, value);
    if (before != null && before != 0 && before != value) {
      throw new SqlException(
          SqlState.INVALID_DATETIME_FORMAT,
          "conflicting values for \"" + field + "\" field in formatting string");
    }
  }

  void setHalf(int afternoon) {
    set("PM", afternoon);
    twelveHours = true;
  }

  /** Sets a field from a number that took so many characters. */
  void setNumber(String field, long value, int length) {
    switch (field) {
      case "YYYY", "IYYY" -> set("YYYY", value);
      case "YYY", "YY", "Y", "IYY", "IY", "I" -> {
        set("YYYY", length >= 4 ? value : nearYear(value));
        shortYear = field.length() <= 2;
      }
      case "HH", "HH12", "HH24" -> {
        set("HH", value);
        twelveHours |= !field.equals("HH24");
      }
      case "SSSSS" -> set("SSSS", value);
      case "IW" -> set("WW", value);
      case "IDDD" -> set("DDD", value);
      case "MS" -> set("MS", value * Numerics.powerOfTen(3 - Math.min(length, 3)));
      case "US", "FF1", "FF2", "FF3", "FF4", "FF5", "FF6" -> {
        set("US", value * Numerics.powerOfTen(6 - Math.min(length, 6)));
        precision = field.equals("US") ? precision : field.charAt(2) - '0';
      }
      default -> set(field, value);
    }
  }

  /** The year near 2020 that ends in these digits. */
  private static long nearYear(long digits) {
    if (digits >= 1000) {
      return digits;
    }
    return digits
        + (digits < 70 || digits >= 100 && digits < 520 ? 2000 : digits < 100 ? 1900 : 1000);
  }

  LocalDate date() {
    try {
      LocalDate date = LocalDate.of(Math.toIntExact(year()), 1, 1);
      long dayOfYear = get("DDD");
      if (values.containsKey("J")) {
        date = LocalDate.ofEpochDay(Timestamps.FIRST_DAY + get("J"));
      }
      if (get("WW") != 0 && iso) {
        date = firstMonday(date).plusWeeks(get("WW") - 1).plusDays(Math.max(get("ID"), 1) - 1);
      } else if (get("WW") != 0) {
        dayOfYear = get("WW") * 7 - 6;
      }
      long month = get("MM") == 0 ? date.getMonthValue() : get("MM");
      long day =
          get("W") != 0 ? get("W") * 7 - 6 : get("DD") == 0 ? date.getDayOfMonth() : get("DD");
      if (dayOfYear != 0 && (month <= 1 || day <= 1)) {
        if (date.getYear() == 0 && get("BC") == 0) {
          throw new SqlException(
              SqlState.INVALID_DATETIME_FORMAT,
              "cannot calculate day of year without year information");
        }
        if (iso) {
          return firstMonday(date).plusDays(dayOfYear - 1);
        }
        LocalDate counted = date.withDayOfYear(Math.toIntExact(dayOfYear));
        month = month <= 1 ? counted.getMonthValue() : month;
        day = day <= 1 ? counted.getDayOfMonth() : day;
      }
      return LocalDate.of(date.getYear(), Math.toIntExact(month), Math.toIntExact(day));
    } catch (DateTimeException | ArithmeticException noSuchDay) {
      throw outOfRange();
    }
  }

  private static LocalDate firstMonday(LocalDate inYear) {
    return inYear.withDayOfYear(4).with(DayOfWeek.MONDAY);
  }

  /** The year, in which 0 is 1 BC. */
  private long year() {
    int era = get("BC") == 0 ? 1 : -1;
    long century = era * get("CC");
    if (century == 0 || get("YYYY") != 0 && !shortYear) {
      long year = era * get("YYYY");
      return year < 0 ? year + 1 : year;
    }
    if (get("YYYY") == 0) {
      return (century > 0 ? century - 1 : century) * 100 + 1;
    }
    long within = Math.floorMod(get("YYYY") - 1, 100) + 1;
    return century > 0 ? (century - 1) * 100 + within : (century + 1) * 100 - within + 1;
  }

  /** The time since midnight, which rounding may bring to a whole day. */
  long timeOfDay() {
    long hour = get("HH") == 0 ? get("SSSS") / 3600 : get("HH");
    long minute = get("MI") == 0 ? get("SSSS") / 60 % 60 : get("MI");
    long second = get("SS") == 0 ? get("SSSS") % 60 : get("SS");
    long micros = get("MS") * 1000 + get("US");
    if (twelveHours) {
      if (hour < 1 || hour > 12) {
        throw new SqlException(
                SqlState.INVALID_DATETIME_FORMAT,
                "hour \"" + hour + "\" is invalid for the 12-hour clock")
            .withHint("Use the 24-hour clock, or give an hour between 1 and 12.");
      }
      hour = hour % 12 + get("PM") * 12;
    }
    if ((hour | minute | second | micros) < 0
        || hour > 23
        || minute > 59
        || second > 59
        || micros >= Timestamps.SECOND) {
      throw outOfRange();
    }
    return (hour * 3600 + minute * 60 + second) * Timestamps.SECOND
        + Timestamps.fit(micros, SqlType.of(Kind.TIME, precision));
  }

  ZoneId zone(ZoneId otherwise) {
    if (!values.containsKey("TZH") && !values.containsKey("TZM")) {
      return otherwise;
    }
    if ((get("TZH") | get("TZM")) < 0 || get("TZH") > 15 || get("TZM") > 59) {
      throw new SqlException(
          SqlState.INVALID_TIME_ZONE_DISPLACEMENT_VALUE,
          "time zone displacement out of range: \"" + text + "\"");
    }
    return ZoneOffset.ofTotalSeconds(
        (get("WEST") == 1 ? -60 : 60) * (int) (get("TZH") * 60 + get("TZM")));
  }

  private long get(String field) {
    return values.getOrDefault(field, 0L);
  }

  private SqlException outOfRange() {
    return new SqlException(
        SqlState.DATETIME_FIELD_OVERFLOW, "date/time field value out of range: \"" + text + "\"");
  }
}
