package sluice.values.format;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Strings;
import sluice.values.type.Timestamps;

/** Reads an interval in Postgres's, the SQL standard's or ISO 8601's style. */
final class IntervalParser {
  private static final int MAX_LENGTH = 256;
  private static final String NUMBER = "(?:\\d+\\.?\\d*|\\.\\d+)";
  private static final Pattern PART =
      Pattern.compile(
          "[\\s,@]*(?:(?<sign>[+-]?)\\s*(?:"
              + "(?<first>\\d+):(?<second>\\d+)(?::(?<third>\\d+))?(?<fraction>\\.\\d*)?"
              + "|(?<years>\\d+)-(?<months>\\d*+)(?![-.])"
              + "|(?<count>"
              + NUMBER
              + ")\\s*(?<unit>(?!ago)[a-z]+)?)|(?<ago>ago))[\\s,]*");
  private static final Pattern ISO_PART = Pattern.compile("T|(-?" + NUMBER + ")([YMWDHS])");
  private static final Pattern ISO_FIELDS =
      Pattern.compile(
          "P(?:(\\d{4})-?(\\d\\d)-?(\\d\\d))?(?:T(\\d\\d):?(\\d\\d):?(\\d\\d(?:\\.\\d+)?))?");

  private final String text;
  private final Set<TimeUnitName> seen = EnumSet.noneOf(TimeUnitName.class);
  private long months;
  private int days;
  private long micros;

  private IntervalParser(String text) {
    this.text = text;
  }

  static Interval parse(String text) {
    IntervalParser parser = new IntervalParser(text);
    String trimmed = Strings.trim(text);
    parser.require(!trimmed.isEmpty() && trimmed.length() <= MAX_LENGTH);
    try {
      if (trimmed.startsWith("P")) {
        parser.readIso(trimmed);
      } else {
        parser.readWords(trimmed.toLowerCase(Locale.ROOT));
      }
    } catch (ArithmeticException tooLarge) {
      throw parser.overflow();
    }
    return Intervals.of(parser.months, parser.days, parser.micros);
  }

  private void readWords(String words) {
    Matcher part = PART.matcher(words);
    List<String> waiting = new ArrayList<>();
    boolean ago = false;
    for (int at = 0; at < words.length(); at = part.end()) {
      require(part.region(at, words.length()).lookingAt());
      String sign = part.group("sign");
      TimeUnitName unit = part.group("unit") == null ? null : TimeUnitName.find(part.group("unit"));
      if (!waiting.isEmpty()) {
        // A number without a unit counts days when hours follow it.
        require(part.group("first") != null || unit == TimeUnitName.HOUR);
        addOnce(waiting.remove(0), TimeUnitName.DAY);
      }
      if (part.group("ago") != null) {
        ago = true;
      } else if (part.group("first") != null) {
        readClock(part);
      } else if (part.group("years") != null) {
        String extraMonths = "0" + part.group("months");
        if (new BigDecimal(extraMonths).intValueExact() >= 12) {
          throw overflow();
        }
        add(sign + part.group("years"), TimeUnitName.YEAR);
        addOnce(sign + extraMonths, TimeUnitName.MONTH);
      } else if (part.group("unit") == null) {
        waiting.add(sign + part.group("count"));
      } else {
        require(unit != null && unit.hasLength() && unit != TimeUnitName.QUARTER);
        addOnce(sign + part.group("count"), requireNonNull(unit));
      }
    }
    waiting.forEach(count -> addOnce(count, TimeUnitName.SECOND));
    require(!seen.isEmpty());
    if (ago) {
      months = -months;
      days = Math.negateExact(days);
      micros = Math.negateExact(micros);
    }
  }

  private void readClock(Matcher part) {
    String sign = part.group("sign");
    String fraction = Objects.requireNonNullElse(part.group("fraction"), "");
    boolean noHours = part.group("third") == null && !fraction.isEmpty();
    String minutes = part.group(noHours ? "first" : "second");
    String seconds = Objects.requireNonNullElse(part.group(noHours ? "second" : "third"), "0");
    if (new BigDecimal(minutes).intValueExact() > 59
        || new BigDecimal(seconds).intValueExact() > 60) {
      throw overflow();
    }
    addOnce(sign + (noHours ? "0" : part.group("first")), TimeUnitName.HOUR);
    addOnce(sign + minutes, TimeUnitName.MINUTE);
    addOnce(sign + seconds + fraction, TimeUnitName.SECOND);
  }

  private void readIso(String period) {
    require(period.length() > 1);
    Matcher fields = ISO_FIELDS.matcher(period);
    if (fields.matches()) {
      List<TimeUnitName> units =
          List.of(
              TimeUnitName.YEAR,
              TimeUnitName.MONTH,
              TimeUnitName.DAY,
              TimeUnitName.HOUR,
              TimeUnitName.MINUTE,
              TimeUnitName.SECOND);
      for (int i = 0; i < units.size(); i++) {
        add(Objects.requireNonNullElse(fields.group(i + 1), "0"), units.get(i));
      }
      return;
    }
    Matcher part = ISO_PART.matcher(period);
    boolean inTime = false;
    for (int at = 1; at < period.length(); at = part.end()) {
      require(part.region(at, period.length()).lookingAt());
      String letter = part.group(2);
      if (letter == null) {
        inTime = true;
      } else {
        require((inTime ? "HMS" : "YMWD").contains(letter));
        add(
            part.group(1),
            letter.equals("M") && !inTime
                ? TimeUnitName.MONTH
                : requireNonNull(TimeUnitName.find(letter)));
      }
    }
  }

  private void addOnce(String count, TimeUnitName unit) {
    require(seen.add(unit));
    add(count, unit);
  }

  /** A fraction of a year rounds to months; that of a month or day spills into smaller units. */
  private void add(String count, TimeUnitName unit) {
    BigDecimal amount = new BigDecimal(count);
    BigDecimal inMonths = amount.multiply(BigDecimal.valueOf(unit.length().months()));
    BigDecimal inDays = amount.multiply(BigDecimal.valueOf(unit.length().days()));
    if (unit == TimeUnitName.MONTH) {
      inDays =
          inMonths.remainder(BigDecimal.ONE).multiply(BigDecimal.valueOf(Intervals.DAYS_PER_MONTH));
    }
    BigDecimal inMicros =
        amount
            .multiply(BigDecimal.valueOf(unit.length().micros()))
            .add(inDays.remainder(BigDecimal.ONE).multiply(BigDecimal.valueOf(Timestamps.DAY)));
    long wholeMonths =
        inMonths
            .setScale(0, unit == TimeUnitName.MONTH ? RoundingMode.DOWN : RoundingMode.HALF_EVEN)
            .longValueExact();
    Math.toIntExact(unit == TimeUnitName.MONTH ? wholeMonths : wholeMonths / 12);
    months += wholeMonths;
    days = Math.addExact(days, inDays.setScale(0, RoundingMode.DOWN).intValueExact());
    micros = Math.addExact(micros, inMicros.setScale(0, RoundingMode.HALF_DOWN).longValueExact());
  }

  private void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new SqlException(
          SqlState.INVALID_DATETIME_FORMAT,
          "invalid input syntax for type interval: \"" + text + "\"");
    }
  }

  private SqlException overflow() {
    return new SqlException(
        SqlState.INTERVAL_FIELD_OVERFLOW, "interval field value out of range: \"" + text + "\"");
  }
}
