package sluice.values.function.template;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.IsoFields;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Numerics;
import sluice.values.type.Timestamps;

/** Writes a timestamp or an interval by a template. */
final class TimePrinter {

  private static final int LONGEST_NAME = 9;
  private static final DateTimeFormatter ZONE_NAME = DateTimeFormatter.ofPattern("zzz", Locale.US);

  private final @Nullable LocalDate date;
  private final @Nullable ZonedDateTime zoned;
  private final long year;
  private final long month;
  private final long day;
  private final long time;

  TimePrinter(long value, @Nullable ZoneId zone) {
    long local = zone == null ? value : Timestamps.toLocal(value, zone);
    date = Timestamps.localDate(local);
    zoned =
        zone == null
            ? null
            : Instant.ofEpochSecond(Math.floorDiv(value, Timestamps.SECOND)).atZone(zone);
    year = withoutYearZero(date.getYear());
    month = date.getMonthValue();
    day = date.getDayOfMonth();
    time = Timestamps.timeOfDay(local);
  }

  TimePrinter(Interval span) {
    date = null;
    zoned = null;
    year = span.months() / 12;
    month = span.months() % 12;
    day = span.days();
    time = span.micros();
  }

  String print(TimeTemplate template) {
    StringBuilder out = new StringBuilder();
    for (TimeTemplate.Item item : template.items()) {
      String word = word(item);
      if (word != null) {
        out.append(word);
      } else {
        long number = number(item);

        // The sign of a negative number of days takes one of the two places.
        boolean full =
            (item.padded() || item.isFraction()) && !(number < 0 && item.field().equals("DD"));
        String digits = padded(number, full ? item.width() : 1);
        out.append(digits).append(ordinal(digits, item));
      }
    }
    return out.toString();
  }

  private @Nullable String word(TimeTemplate.Item item) {
    if (item.field().startsWith("TZ") || item.field().equals("OF")) {
      date();
    }
    int offset = zoned == null ? 0 : zoned.getOffset().getTotalSeconds();
    String sign = offset < 0 ? "-" : "+";
    int minutes = Math.abs(offset) / 60;
    return switch (item.field()) {
      case "" -> item.text();
      case "FX" -> "";
      case "AM", "PM", "A.M.", "P.M." ->
          name(
              item, (time / Timestamps.HOUR % 24 >= 12 ? "P" : "A") + item.field().substring(1), 0);
      case "AD", "BC" -> name(item, date().getYear() > 0 ? "AD" : "BC", 0);
      case "A.D.", "B.C." -> name(item, date().getYear() > 0 ? "A.D." : "B.C.", 0);
      case "MONTH" -> name(item, date().getMonth().name(), LONGEST_NAME);
      case "MON" -> name(item, date().getMonth().name().substring(0, 3), 0);
      case "DAY" -> name(item, date().getDayOfWeek().name(), LONGEST_NAME);
      case "DY" -> name(item, date().getDayOfWeek().name().substring(0, 3), 0);
      case "RM" ->
          month == 0 && year == 0
              ? ""
              : name(
                  item,
                  Numerals.roman(
                      (int)
                          (month == 0
                              ? year > 0 ? 12 : 1
                              : Math.floorMod(month - (month > 0 ? 1 : 0), 12) + 1)),
                  4);
      case "Q" -> month == 0 ? "" : null;
      case "Y,YYY" -> year / 1000 + "," + padded(year % 1000, 3) + ordinal(padded(year, 1), item);
      case "TZ" -> name(item, zoneName(), 0);
      case "TZH" -> sign + padded(minutes / 60, 2);
      case "TZM" -> padded(minutes % 60, 2);
      case "OF" ->
          sign
              + padded(minutes / 60, item.padded() ? 2 : 1)
              + (minutes % 60 == 0 ? "" : ":" + padded(minutes % 60, 2));
      default -> null;
    };
  }

  private long number(TimeTemplate.Item item) {
    long hour = time / Timestamps.HOUR;
    return switch (item.field()) {
      case "HH24" -> hour;
      case "HH", "HH12" -> hour % 12 == 0 ? 12 : hour % 12;
      case "MI" -> time / Timestamps.MINUTE % 60;
      case "SS" -> time / Timestamps.SECOND % 60;
      case "SSSS", "SSSSS" -> time / Timestamps.SECOND;
      case "YYYY" -> year;
      case "YYY", "YY", "Y" -> year % Numerics.powerOfTen(item.width());
      case "IYYY" -> withoutYearZero(date().get(IsoFields.WEEK_BASED_YEAR));
      case "IYY", "IY", "I" ->
          withoutYearZero(date().get(IsoFields.WEEK_BASED_YEAR))
              % Numerics.powerOfTen(item.width());
      case "CC" -> date == null ? year / 100 : (date.getYear() > 0 ? 1 : -1) * ((year + 99) / 100);
      case "Q" -> (month + 2) / 3;
      case "MM" -> month;
      case "DD" -> day;
      case "DDD" -> dayOfYear();
      case "D" -> date().getDayOfWeek().getValue() % 7 + 1;
      case "ID" -> date().getDayOfWeek().getValue();
      case "IDDD" ->
          (date().get(IsoFields.WEEK_OF_WEEK_BASED_YEAR) - 1) * 7L
              + date().getDayOfWeek().getValue();
      case "IW" -> date().get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
      case "WW" -> (dayOfYear() - 1) / 7 + 1;
      case "W" -> (day - 1) / 7 + 1;
      case "J" -> date().toEpochDay() - Timestamps.FIRST_DAY;
      default -> time % Timestamps.SECOND / Numerics.powerOfTen(6 - item.width());
    };
  }

  private static String ordinal(String digits, TimeTemplate.Item item) {
    return item.ordinal().isEmpty() ? "" : Numerals.ordinalSuffix(digits, item.ordinal());
  }

  private long dayOfYear() {
    return date == null
        ? (year * 12 + month) * Intervals.DAYS_PER_MONTH + day
        : date.getDayOfYear();
  }

  private String zoneName() {
    if (zoned == null) {
      return "";
    }
    return zoned.getZone().equals(ZoneOffset.UTC)
        ? "UTC"
        : ZONE_NAME.format(zoned).replace(":00", "");
  }

  private LocalDate date() {
    if (date == null) {
      throw new SqlException(
              SqlState.INVALID_DATETIME_FORMAT,
              "invalid format specification for an interval value")
          .withHint("Intervals are not tied to specific calendar dates.");
    }
    return date;
  }

  private static long withoutYearZero(int year) {
    return year > 0 ? year : 1 - year;
  }

  private static String name(TimeTemplate.Item item, String word, int width) {
    return Numerals.inCaseOf(item.text(), word)
        + " ".repeat(item.padded() ? Math.max(width - word.length(), 0) : 0);
  }

  private static String padded(long number, int width) {
    String digits = Long.toString(Math.abs(number));
    return (number < 0 ? "-" : "") + "0".repeat(Math.max(width - digits.length(), 0)) + digits;
  }
}
