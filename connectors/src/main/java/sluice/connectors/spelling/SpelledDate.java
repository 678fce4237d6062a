package sluice.connectors.spelling;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date, perhaps with a time, as a person or a program's log wrote it.
 *
 * @param readings the date under each order that gives one
 * @param dotted whether it is written as in {@code 03.04.2026}, which by custom has the day first
 */
public record SpelledDate(
    Map<DateOrder, LocalDate> readings,
    boolean dotted,
    @Nullable LocalTime time,
    @Nullable ZoneOffset offset) {
  private static final int LONGEST = 100;

  /** As in Postgres, two digits name a year from 1970 to 2069. */
  private static final int FIRST_SHORT_YEAR = 70;

  private static final String CLOCK =
      "(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,:](?<fraction>\\d{1,9}))?)?"
          + "(?:[ \u202f]?(?<half>[ap])\\.?m\\.?)?(?: ?"
          + SpelledZone.PATTERN
          + ")?";

  /** A web server's log has a colon between the date and the time. */
  private static final String TIME = "(?:(?:[T:_-]|,? +(?:at |- )?)" + CLOCK + ")?";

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
          pattern("(?<year>\\d{4})\u5e74(?<month>\\d\\d?)\u6708(?<day>\\d\\d?)\u65e5"),
          // The order of C's ctime, of Unix's date and of Java's Date.
          Pattern.compile(
              WEEKDAY + "(?<month>[a-z]{3,9}) +(?<day>\\d\\d?) +" + CLOCK + " (?<year>\\d{4})",
              Pattern.CASE_INSENSITIVE));

  /** Returns null if the text is no date in any order. */
  public static @Nullable SpelledDate parse(String text) {
    if (text.length() > LONGEST) {
      return null;
    }
    boolean bracketed = text.startsWith("[") && text.endsWith("]");
    String bare = bracketed ? text.substring(1, text.length() - 1) : text;
    Matcher numbers = NUMBERS.matcher(bare);
    if (numbers.matches()) {
      return withTime(
          readNumbers(numbers),
          numbers.group("mark").startsWith(".") && numbers.group("c").length() == 4,
          numbers);
    }
    for (Pattern pattern : WORDS) {
      Matcher words = pattern.matcher(bare);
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

  /** The date under an order, which counts only if it makes a difference; null if there is none. */
  public @Nullable LocalDate date(DateOrder order) {
    return readings.get(isCertain() ? DateOrder.DMY : order);
  }

  /** The whole of it in ISO 8601, or null if it is no date under the order. */
  public @Nullable String iso(DateOrder order) {
    LocalDate date = date(order);
    return date == null
        ? null
        : date + (time == null ? "" : "T" + time) + (offset == null ? "" : offset);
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
    // After a colon, digits count milliseconds, and only three of them are also a fraction.
    if (!fraction.isEmpty()
        && fraction.length() != 3
        && parts.group().charAt(parts.start("fraction") - 1) == ':') {
      return null;
    }

    try {
      LocalTime time =
          LocalTime.of(
              hour,
              Integer.parseInt(parts.group("minute")),
              Integer.parseInt(Objects.requireNonNullElse(parts.group("second"), "0")),
              Integer.parseInt(fraction + "0".repeat(9 - fraction.length())));
      List<@Nullable ZoneOffset> offsets = new ArrayList<>();
      readings.values().forEach(date -> offsets.add(SpelledZone.offset(parts, date.atTime(time))));
      // A named zone may have another offset on the date that another order gives.
      return offsets.stream().distinct().count() > 1
          ? null
          : new SpelledDate(readings, dotted, time, offsets.get(0));
    } catch (DateTimeException outOfRange) {
      return null;
    }
  }

  private static Pattern pattern(String date) {
    return Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE);
  }
}
