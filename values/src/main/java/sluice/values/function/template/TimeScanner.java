package sluice.values.function.template;

import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Month;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Strings;

/**
 * Reads the fields of a timestamp by a template. As in Postgres, any separator stands for any other
 * and spaces around a field are passed over, unless {@code FX} asks for one character for each of
 * the template's.
 */
final class TimeScanner {
  private static final List<String> MONTHS = Stream.of(Month.values()).map(Month::name).toList();
  private static final List<String> DAYS =
      Stream.of(DayOfWeek.values()).map(DayOfWeek::name).toList();
  private static final List<String> ROMAN_MONTHS =
      IntStream.range(0, 12).mapToObj(i -> Numerals.roman(12 - i)).toList();
  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d+");
  private static final Pattern THOUSANDS = Pattern.compile("([+-]?\\d{1,6}),(\\d{1,3})");
  private static final Pattern WORD_FIELD =
      Pattern.compile("MON.*|DAY|DY|RM|[AP]\\.?M\\.?|A\\.?D\\.?|B\\.?C\\.?|TZH?|OF|FX");

  private final String text;
  private final TimeFields fields;
  private int at;
  private boolean exact;

  /** How many more characters have been passed over since the last field than the template has. */
  private int surplus;

  private TimeScanner(String text) {
    this.text = text;
    fields = new TimeFields(text);
  }

  static TimeFields scan(String text, TimeTemplate template) {
    TimeScanner scanner = new TimeScanner(text);
    List<TimeTemplate.Item> items = template.items();
    for (int i = 0; i < items.size() && scanner.at < text.length(); i++) {
      scanner.take(items.get(i), i == 0, i + 1 < items.size() && startsWithDigit(items.get(i + 1)));
    }
    return scanner.fields;
  }

  private static boolean startsWithDigit(TimeTemplate.Item item) {
    return item.field().isEmpty()
        ? Character.isDigit(item.text().charAt(0))
        : !WORD_FIELD.matcher(item.field()).matches();
  }

  private void take(TimeTemplate.Item item, boolean first, boolean beforeDigit) {
    exact |= item.field().equals("FX");
    if (!exact && (first || !item.field().isEmpty())) {
      surplus += skipSpaces();
    }
    if (item.field().isEmpty()) {
      skipLiteral(item);
    } else if (!item.field().equals("FX")) {
      fields.follow(item.field());
      read(item, beforeDigit && item.padded() && item.ordinal().isEmpty());
      at = Math.min(at + item.ordinal().length(), text.length());
      surplus = exact ? surplus : skipSpaces();
    }
  }

  /** A character of the template takes one of the text, unless a space has been taken for it. */
  private void skipLiteral(TimeTemplate.Item item) {
    boolean skips =
        exact
            || (item.isSeparator()
                ? at < text.length() && TimeTemplate.Item.isSeparator(text.charAt(at))
                : surplus <= 0);
    if (!skips) {
      surplus--;
    } else if (at < text.length()) {
      at = text.offsetByCodePoints(at, 1);
    }
  }

  private void read(TimeTemplate.Item item, boolean fixedWidth) {
    String field = item.field();
    switch (field) {
      case "TZ", "OF" ->
          throw new SqlException(
              SqlState.FEATURE_NOT_SUPPORTED,
              "formatting field \"" + item.text() + "\" is only supported in to_char");
      case "Y,YYY" -> readThousands(item);
      case "AM", "PM" -> fields.setHalf(choose(item, List.of("AM", "PM"), 2));
      case "A.M.", "P.M." -> fields.setHalf(choose(item, List.of("A.M.", "P.M."), 4));
      case "AD", "BC" -> fields.set("BC", choose(item, List.of("AD", "BC"), 2));
      case "A.D.", "B.C." -> fields.set("BC", choose(item, List.of("A.D.", "B.C."), 4));
      case "MONTH", "MON" ->
          fields.set("MM", choose(item, MONTHS, field.equals("MON") ? 3 : Integer.MAX_VALUE) + 1);
      case "DAY", "DY" ->
          fields.set("ID", choose(item, DAYS, field.equals("DY") ? 3 : Integer.MAX_VALUE) + 1);
      case "RM" -> fields.set("MM", 12 - choose(item, ROMAN_MONTHS, 4));
      case "TZH" -> {
        boolean signed = at < text.length() && "+- ".indexOf(text.charAt(at)) >= 0;
        // A minus sign may have been passed over as a separator that the template does not have.
        fields.set(
            "WEST",
            (signed ? text.startsWith("-", at) : surplus > 0 && text.startsWith("-", at - 1))
                ? 1
                : 0);
        at += signed ? 1 : 0;
        readNumber(item, fixedWidth);
      }
      default -> readNumber(item, fixedWidth);
    }
  }

  private void readThousands(TimeTemplate.Item item) {
    skipSpaces();
    Matcher year = THOUSANDS.matcher(text).region(at, text.length());
    if (!year.lookingAt()) {
      throw invalid(item, "Value must be a year with a comma, such as 2,026.");
    }
    at = year.end();
    fields.setNumber(
        "YYYY", Long.parseLong(year.group(1)) * 1000 + Long.parseLong(year.group(2)), 4);
  }

  private void readNumber(TimeTemplate.Item item, boolean fixedWidth) {
    int start = at;
    skipSpaces();
    int end =
        fixedWidth
            ? at + (item.field().startsWith("SSSS") ? item.field().length() : item.width())
            : text.length();
    if (end > text.length()) {
      throw new SqlException(
          SqlState.INVALID_DATETIME_FORMAT,
          "source string too short for \"" + item.text() + "\" formatting field");
    }
    Matcher number = NUMBER.matcher(text).region(at, end);
    if (!(fixedWidth ? number.matches() : number.lookingAt())) {
      throw invalid(item, "Value must be an integer.");
    }
    if (new BigInteger(number.group()).bitLength() >= Integer.SIZE) {
      throw new SqlException(
          SqlState.DATETIME_FIELD_OVERFLOW,
          "value for \"" + item.text() + "\" in source string is out of range");
    }
    at = number.end();
    fields.setNumber(item.field(), Long.parseLong(number.group()), at - start);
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

  private int skipSpaces() {
    int start = at;
    while (at < text.length() && Strings.isSpace(text.charAt(at))) {
      at++;
    }
    return at - start;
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
}
