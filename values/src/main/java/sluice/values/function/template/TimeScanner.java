package sluice.values.function.template;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;
import sluice.values.type.Timestamps;

/** Reads a timestamp by a template. As in Postgres, any separator stands for any other. */
final class TimeScanner {
  private static final List<String> MONTHS = Stream.of(Month.values()).map(Month::name).toList();
  private static final List<String> DAYS =
      Stream.of(DayOfWeek.values()).map(DayOfWeek::name).toList();
  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d+");
  private static final Pattern WORD_FIELD =
      Pattern.compile("MON.*|DAY|DY|RM|[AP]\\.?M\\.?|A\\.?D\\.?|B\\.?C\\.?|");

  private final String text;
  private final Map<String, Long> fields = new HashMap<>();
  private int at;

  TimeScanner(String text, TimeTemplate template) {
    this.text = text;
    List<TimeTemplate.Item> items = template.items();
    for (int i = 0; i < items.size() && at < text.length(); i++) {
      TimeTemplate.Item item = items.get(i);
      if (item.field().isEmpty()) {
        skipLiteral(item.text());
      } else {
        skipSpaces();
        boolean abutted =
            i + 1 < items.size() && !WORD_FIELD.matcher(items.get(i + 1).field()).matches();
        read(item, abutted && item.padded() && item.ordinal().isEmpty());
        at = Math.min(at + item.ordinal().length(), text.length());
        skipSpaces();
      }
    }
  }

  LocalDate date() {
    long written = get("YYYY", get("CC", 1) * 100 - 99);
    long signed = get("BC", 0) == 1 ? -written : written;
    boolean hasYear = fields.containsKey("YYYY") || fields.containsKey("CC");
    try {
      LocalDate first =
          LocalDate.of(Math.toIntExact(!hasYear ? 0 : signed < 0 ? signed + 1 : signed), 1, 1);
      if (fields.containsKey("J")) {
        return LocalDate.ofEpochDay(Timestamps.FIRST_DAY + get("J", 0));
      }
      if (fields.containsKey("IW") || fields.containsKey("IDDD")) {
        return first
            .plusDays(3)
            .with(DayOfWeek.MONDAY)
            .plusWeeks(get("IW", 1) - 1)
            .plusDays(get("IDDD", get("ID", 1)) - 1);
      }
      if (fields.containsKey("DDD") || fields.containsKey("WW")) {
        return first.withDayOfYear((int) get("DDD", get("WW", 1) * 7 - 6));
      }
      return LocalDate.of(
          first.getYear(),
          (int) Math.max(get("MM", 1), 1),
          (int) Math.max(get("DD", get("W", 1) * 7 - 6), 1));
    } catch (DateTimeException | ArithmeticException noSuchDay) {
      throw outOfRange();
    }
  }

  long timeOfDay() {
    long hour = get("HH", 0);
    if (fields.containsKey("PM") || fields.containsKey("HH12")) {
      if (hour < 1 || hour > 12) {
        throw new SqlException(
                SqlState.INVALID_DATETIME_FORMAT,
                "hour \"" + hour + "\" is invalid for the 12-hour clock")
            .withHint("Use the 24-hour clock, or give an hour between 1 and 12.");
      }
      hour = hour % 12 + get("PM", 0) * 12;
    }
    long seconds = hour * 3600 + get("MI", 0) * 60 + get("SS", 0) + get("SSSS", 0);
    if (get("MI", 0) > 59
        || get("SS", 0) > 59
        || seconds >= 86_400
        || get("US", 0) >= Timestamps.SECOND) {
      throw outOfRange();
    }
    return seconds * Timestamps.SECOND + get("US", 0);
  }

  ZoneId zone(ZoneId otherwise) {
    if (!fields.containsKey("TZH") && !fields.containsKey("TZM")) {
      return otherwise;
    }
    if (get("TZH", 0) > 15 || get("TZM", 0) > 59) {
      throw new SqlException(
          SqlState.INVALID_TIME_ZONE_DISPLACEMENT_VALUE,
          "time zone displacement out of range: \"" + text + "\"");
    }
    return ZoneOffset.ofTotalSeconds(
        (int) (get("WEST", 0) == 1 ? -60 : 60) * (int) (get("TZH", 0) * 60 + get("TZM", 0)));
  }

  private void read(TimeTemplate.Item item, boolean fixedWidth) {
    String field = item.field();
    switch (field) {
      case "FX" ->
          throw SqlException.unsupported(
              "the formatting field FX", "Leave it out; separators then match loosely.");
      case "TZ", "OF" ->
          throw new SqlException(
              SqlState.FEATURE_NOT_SUPPORTED,
              "formatting field \"" + item.text() + "\" is only supported in to_char");
      case "Y,YYY" ->
          throw SqlException.unsupported(
              "reading the formatting field Y,YYY", "Remove the comma with replace().");
      case "AM", "PM" -> set("PM", choose(item, List.of("AM", "PM"), 2));
      case "A.M.", "P.M." -> set("PM", choose(item, List.of("A.M.", "P.M."), 4));
      case "AD", "BC" -> set("BC", choose(item, List.of("AD", "BC"), 2));
      case "A.D.", "B.C." -> set("BC", choose(item, List.of("A.D.", "B.C."), 4));
      case "MONTH", "MON" ->
          set("MM", choose(item, MONTHS, field.equals("MON") ? 3 : Integer.MAX_VALUE) + 1);
      case "DAY", "DY" ->
          set("ID", choose(item, DAYS, field.equals("DY") ? 3 : Integer.MAX_VALUE) + 1);
      case "RM" ->
          set(
              "MM",
              12
                  - choose(
                      item,
                      IntStream.range(0, 12).mapToObj(i -> Numerals.roman(12 - i)).toList(),
                      4));
      case "TZH" -> {
        // A minus sign may already have been passed over as a separator.
        boolean signed = text.startsWith("+", at) || text.startsWith("-", at);
        set("WEST", text.startsWith("-", signed ? at : at - 1) ? 1 : 0);
        at += signed ? 1 : 0;
        readNumber(item, fixedWidth);
      }
      default -> readNumber(item, fixedWidth);
    }
  }

  private void readNumber(TimeTemplate.Item item, boolean fixedWidth) {
    int end = fixedWidth ? at + item.width() : text.length();
    if (end > text.length()) {
      throw new SqlException(
          SqlState.INVALID_DATETIME_FORMAT,
          "source string too short for \"" + item.text() + "\" formatting field");
    }
    Matcher number = NUMBER.matcher(text).region(at, end);
    if (!(fixedWidth ? number.matches() : number.lookingAt())) {
      throw invalid(item, "Value must be an integer.");
    }
    int length = number.end() - at;
    if (length > 9) {
      throw new SqlException(
          SqlState.DATETIME_FIELD_OVERFLOW,
          "value for \"" + item.text() + "\" in source string is out of range");
    }
    long value = Long.parseLong(number.group());
    at = number.end();
    String field = item.field();
    if (value < 0 && !field.endsWith("YYY")) {
      throw outOfRange();
    }
    switch (field) {
      case "YYYY", "IYYY" -> set("YYYY", value);
      case "YYY", "YY", "Y", "IYY", "IY", "I" ->
          set(
              "YYYY",
              length >= 4
                  ? value
                  : value
                      + (value < 70 || (value >= 100 && value < 520)
                          ? 2000
                          : value < 100 ? 1900 : 1000));
      case "HH", "HH12", "HH24" -> {
        set("HH", value);
        if (!field.equals("HH24")) {
          set("HH12", 1);
        }
      }
      case "SSSSS" -> set("SSSS", value);
      case "MS" -> set("US", value * Numerics.powerOfTen(6 - Math.min(length, 3)));
      case "US", "FF1", "FF2", "FF3", "FF4", "FF5", "FF6" ->
          set(
              "US",
              Timestamps.fit(
                  value * Numerics.powerOfTen(6 - Math.min(length, 6)),
                  SqlType.of(Kind.TIME, item.width())));
      default -> set(field, value);
    }
  }

  /** The index of the first word whose first letters come next. */
  private int choose(TimeTemplate.Item item, List<String> words, int letters) {
    for (int i = 0; i < words.size(); i++) {
      int length = Math.min(letters, words.get(i).length());
      if (text.regionMatches(true, at, words.get(i), 0, length)) {
        at += length;
        return i;
      }
    }
    throw invalid(item, "The given value did not match any of the allowed values for this field.");
  }

  private void skipLiteral(String literal) {
    for (int character : literal.codePoints().toArray()) {
      if (at < text.length()
          && (Character.isLetterOrDigit(character)
              || !Character.isLetterOrDigit(text.codePointAt(at)))) {
        at = text.offsetByCodePoints(at, 1);
      }
    }
  }

  private void skipSpaces() {
    while (at < text.length() && Strings.isSpace(text.charAt(at))) {
      at++;
    }
  }

  private void set(String field, long value) {
    Long before = fields.put(field, value);
    if (before != null && before != value) {
      throw new SqlException(
          SqlState.INVALID_DATETIME_FORMAT,
          "conflicting values for \"" + field + "\" field in formatting string");
    }
  }

  private long get(String field, long otherwise) {
    return fields.getOrDefault(field, otherwise);
  }

  private SqlException invalid(TimeTemplate.Item item, String detail) {
    String found =
        text.substring(
            at, Math.min(at + Math.max(item.width(), item.field().length()), text.length()));
    return new SqlException(
            SqlState.INVALID_DATETIME_FORMAT,
            "invalid value \"" + found + "\" for \"" + item.text() + "\"")
        .withDetail(detail);
  }

  private SqlException outOfRange() {
    return new SqlException(
        SqlState.DATETIME_FIELD_OVERFLOW, "date/time field value out of range: \"" + text + "\"");
  }
}
