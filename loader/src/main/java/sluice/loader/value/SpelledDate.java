package sluice.loader.value;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date, perhaps with a time, as a person wrote it.
 *
 * @param readings the date under each order that gives one
 * @param dotted whether it is written as in {@code 03.04.2026}, which by custom has the day first
 */
public record SpelledDate(
    Map<DateOrder, LocalDate> readings,
    boolean dotted,
    @Nullable LocalTime time,
    @Nullable ZoneOffset offset) {
  private static final int LONGEST = 64;

  /** As in Postgres, two digits name a year from 1970 to 2069. */
  private static final int FIRST_SHORT_YEAR = 70;

  private static final String TIME =
      "(?:(?:T|,? +(?:at )?)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?"
          + "(?:[ \u202f]?(?<half>[ap])\\.?m\\.?)? ?(?<zone>Z|UTC|GMT|(?:UTC|GMT)?[-+]\\d\\d(?::?\\d\\d)?)?)?";
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?";
  private static final Pattern NUMBERS =
      pattern("(?<a>\\d{4}|\\d\\d?)(?<mark>[-/]|\\. ?)(?<b>\\d\\d?)\\k<mark>(?<c>\\d{4}|\\d\\d?)");
  private static final List<Pattern> WORDS =
      List.of(
          pattern(
              WEEKDAY
                  + "(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[-/ ]?(?<month>[a-z]{3,9})\\.?,?[-/ ]?(?<year>\\d{4}|\\d\\d)"),
          pattern(
              WEEKDAY
                  + "(?<month>[a-z]{3,9})\\.?[-/ ]+(?<day>\\d\\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\\d{4})"),
          pattern("(?<year>\\d{4})[-/ ](?<month>[a-z]{3,9})[-/ ](?<day>\\d\\d?)"),
          pattern("(?<year>\\d{4})\u5e74(?<month>\\d\\d?)\u6708(?<day>\\d\\d?)\u65e5"));

  /** Returns null if the text is no date in any order. */
  public static @Nullable SpelledDate parse(String text) {
    if (text.length() > LONGEST) {
      return null;
    }
    Matcher numbers = NUMBERS.matcher(text);
    if (numbers.matches()) {
      return withTime(
          readNumbers(numbers),
          numbers.group("mark").startsWith(".") && numbers.group("c").length() == 4,
          numbers);
    }
    for (Pattern pattern : WORDS) {
      Matcher words = pattern.matcher(text);
      if (words.matches()) {
        return withTime(
            inEveryOrder(
                date(words.group("year"), month(words.group("month")), words.group("day"))),
            false,
            words);
      }
    }
    return null;
  }

  /** Whether the order makes no difference. */
  public boolean isCertain() {
    LocalDate date = readings.get(DateOrder.DMY);
    return date != null
        && date.equals(readings.get(DateOrder.MDY))
        && date.equals(readings.getOrDefault(DateOrder.YMD, date));
  }

  private static Map<DateOrder, LocalDate> readNumbers(Matcher numbers) {
    String first = numbers.group("a");
    String middle = numbers.group("b");
    String last = numbers.group("c");
    if (first.length() == 4) {
      return inEveryOrder(date(first, Integer.parseInt(middle), last));
    }
    Map<DateOrder, LocalDate> readings = new EnumMap<>(DateOrder.class);
    // Such as 1.2.10 is a version.
    if (!numbers.group("mark").startsWith(".")
        || last.length() == 4
        || first.length() + middle.length() + last.length() == 6) {
      readings.compute(DateOrder.DMY, (order, none) -> date(last, Integer.parseInt(middle), first));
      readings.compute(DateOrder.MDY, (order, none) -> date(last, Integer.parseInt(first), middle));
      readings.compute(DateOrder.YMD, (order, none) -> date(first, Integer.parseInt(middle), last));
    }
    return readings;
  }

  private static Map<DateOrder, LocalDate> inEveryOrder(@Nullable LocalDate date) {
    return date == null
        ? Map.of()
        : Map.of(DateOrder.DMY, date, DateOrder.MDY, date, DateOrder.YMD, date);
  }

  private static @Nullable LocalDate date(String yearDigits, int month, String dayDigits) {
    int year = Integer.parseInt(yearDigits);
    int day = Integer.parseInt(dayDigits);
    if (yearDigits.length() == 2) {
      year += year < FIRST_SHORT_YEAR ? 2000 : 1900;
    }
    boolean exists =
        yearDigits.length() > 1
            && year > 0
            && month >= 1
            && month <= 12
            && dayDigits.length() <= 2
            && YearMonth.of(year, month).isValidDay(day);
    return exists ? LocalDate.of(year, month, day) : null;
  }

  /** The month of that number or English name, or 0. */
  private static int month(String name) {
    if (Character.isDigit(name.charAt(0))) {
      return Integer.parseInt(name);
    }
    for (Month month : Month.values()) {
      if (month.name().regionMatches(true, 0, name, 0, name.length())) {
        return month.getValue();
      }
    }
    return 0;
  }

  private static @Nullable SpelledDate withTime(
      Map<DateOrder, LocalDate> readings, boolean dotted, Matcher parts) {
    if (readings.isEmpty()) {
      return null;
    }
    if (parts.group("hour") == null) {
      return new SpelledDate(readings, dotted, null, null);
    }
    int hour = Integer.parseInt(parts.group("hour"));
    String half = parts.group("half");
    if (half != null) {
      if (hour > 12) {
        return null;
      }
      hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    String fraction = Objects.requireNonNullElse(parts.group("fraction"), "");
    String zone = parts.group("zone");
    try {
      LocalTime time =
          LocalTime.of(
              hour,
              Integer.parseInt(parts.group("minute")),
              Integer.parseInt(Objects.requireNonNullElse(parts.group("second"), "0")),
              Integer.parseInt(fraction + "0".repeat(9 - fraction.length())));
      return new SpelledDate(readings, dotted, time, zone == null ? null : offset(zone));
    } catch (DateTimeException outOfRange) {
      return null;
    }
  }

  private static ZoneOffset offset(String zone) {
    int sign = Math.max(zone.indexOf('+'), zone.indexOf('-'));
    return sign < 0 ? ZoneOffset.UTC : ZoneOffset.of(zone.substring(sign));
  }

  private static Pattern pattern(String date) {
    return Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE);
  }
}
