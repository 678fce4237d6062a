package sluice.values.format;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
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
public final class IntervalParser {
  private static final int MAX_LENGTH = 256;
  private static final String NUMBER = "(?:\\d+\\.?\\d*|\\.\\d+)";
  private static final Pattern PART =
      Pattern.compile(
          "[\\s,@]*(?:(?<sign>[+-]?)\\s*(?:"
              + "(?<first>\\d+):(?<second>\\d*)(?::(?<third>\\d*))?(?<fraction>\\.\\d*)?"
              + "|(?<years>\\d+)-(?<months>\\d*+)(?![-.])"
              + "|(?<count>"
              + NUMBER
              + ")\\s*(?<unit>(?!ago)[a-z]+)?)|(?<ago>ago))[\\s,]*");
  private static final String ISO_NUMBER = "(-?" + NUMBER + "(?:[eE][-+]?\\d{1,3})?)";
  private static final Pattern ISO_PART = Pattern.compile(ISO_NUMBER + "([YMWDHS])");

  /** The forms of either half of a period that name no units, such as {@code 0001-02-03}. */
  private static final Pattern ISO_DATE = isoFields(4, '-');

  private static final Pattern ISO_TIME = isoFields(2, ':');

  private final String text;
  private final TimeUnitName lastUnit;
  private final boolean clockOfMinutes;
  private final Set<TimeUnitName> seen = EnumSet.noneOf(TimeUnitName.class);
  private long months;
  private int days;
  private long micros;

  private IntervalParser(String text, TimeUnitName lastUnit, boolean clockOfMinutes) {
    this.text = text;
    this.lastUnit = lastUnit;
    this.clockOfMinutes = clockOfMinutes;
  }

  static Interval parse(String text) {
    return parse(text, TimeUnitName.SECOND, false);
  }

  /**
   * Reads an interval whose type names units.
   *
   * @param lastUnit the unit of a last number that has none
   * @param clockOfMinutes whether {@code 10:30} is minutes and seconds
   */
  public static Interval parse(String text, TimeUnitName lastUnit, boolean clockOfMinutes) {
    IntervalParser parser = new IntervalParser(text, lastUnit, clockOfMinutes);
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
        boolean bareHours =
            part.group("count") != null
                && part.group("unit") == null
                && part.end() == words.length()
                && lastUnit == TimeUnitName.HOUR;
        require(part.group("first") != null || unit == TimeUnitName.HOUR || bareHours);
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
        add(new BigDecimal(sign + part.group("years")).longValueExact(), 0, TimeUnitName.YEAR);
        addOnce(sign + extraMonths, TimeUnitName.MONTH);
      } else if (part.group("unit") == null) {
        waiting.add(sign + part.group("count"));
      } else {
        require(unit != null && unit.hasLength() && unit != TimeUnitName.QUARTER);
        addOnce(sign + part.group("count"), requireNonNull(unit));
      }
    }
    waiting.forEach(count -> addOnce(count, lastUnit));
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
    boolean noHours = part.group("third") == null && (clockOfMinutes || !fraction.isEmpty());
    String minutes = "0" + part.group(noHours ? "first" : "second");
    String seconds = "0" + Objects.requireNonNullElse(part.group(noHours ? "second" : "third"), "");
    if (new BigDecimal(minutes).intValueExact() > 59
        || new BigDecimal(seconds).intValueExact() > 60) {
      throw overflow();
    }
    addOnce(sign + (noHours ? "0" : part.group("first")), TimeUnitName.HOUR);
    addOnce(sign + minutes, TimeUnitName.MINUTE);
    addOnce(sign + seconds, TimeUnitName.SECOND);
    requireNoFraction();
    micros =
        Math.addExact(
            micros,
            (long) Math.rint(Double.parseDouble(sign + "0" + fraction) * Timestamps.SECOND));
  }

  private void readIso(String period) {
    require(period.length() > 1);
    String[] halves = period.substring(1).split("T", 2);
    readIsoHalf(
        halves[0],
        ISO_DATE,
        List.of(TimeUnitName.YEAR, TimeUnitName.MONTH, TimeUnitName.DAY, TimeUnitName.WEEK));
    if (halves.length > 1) {
      readIsoHalf(
          halves[1],
          ISO_TIME,
          List.of(TimeUnitName.HOUR, TimeUnitName.MINUTE, TimeUnitName.SECOND));
    }
  }

  private void readIsoHalf(String half, Pattern withoutUnits, List<TimeUnitName> units) {
    Matcher fields = withoutUnits.matcher(half);
    if (fields.matches()) {
      for (int group = 1; group <= fields.groupCount(); group++) {
        if (fields.group(group) != null) {
          addIso(fields.group(group), units.get((group - 1) % 3));
        }
      }
      return;
    }
    Matcher part = ISO_PART.matcher(half);
    for (int at = 0; at < half.length(); at = part.end()) {
      require(part.region(at, half.length()).lookingAt());
      TimeUnitName unit =
          units.stream()
              .filter(each -> each.name().startsWith(part.group(2)))
              .findFirst()
              .orElse(null);
      require(unit != null);
      addIso(part.group(1), requireNonNull(unit));
    }
  }

  /** Three fields run together, or up to three with a mark between them. */
  private static Pattern isoFields(int firstDigits, char mark) {
    return Pattern.compile(
        "(\\d{%d})(\\d\\d)(\\d\\d(?:\\.\\d+)?)|%2$s(?:%3$c%2$s(?:%3$c%2$s)?)?"
            .formatted(firstDigits, ISO_NUMBER, mark));
  }

  private void addIso(String count, TimeUnitName unit) {
    double amount = Double.parseDouble(count);
    if (Math.abs(amount) > 1e15) {
      throw overflow();
    }
    add((long) amount, amount - (long) amount, unit);
  }

  private void addOnce(String count, TimeUnitName unit) {
    require(seen.add(unit));
    BigDecimal amount = new BigDecimal(count);
    double fraction = amount.remainder(BigDecimal.ONE).doubleValue();
    if (unit == TimeUnitName.SECOND && fraction != 0) {
      requireNoFraction();
    }
    add(amount.toBigInteger().longValueExact(), fraction, unit);
  }

  /** A clock, or seconds with a fraction, leave no room for milliseconds and microseconds. */
  private void requireNoFraction() {
    require(seen.add(TimeUnitName.MILLISECOND) && seen.add(TimeUnitName.MICROSECOND));
  }

  /**
   * A fraction of a year rounds to months; that of a month or day spills into smaller units. It is
   * a double, so that it rounds as in Postgres.
   */
  private void add(long whole, double fraction, TimeUnitName unit) {
    Interval length = unit.length();
    long wholeMonths = Math.multiplyExact(whole, length.months());
    Math.toIntExact(unit == TimeUnitName.MONTH ? wholeMonths : wholeMonths / 12);
    months +=
        wholeMonths
            + (unit == TimeUnitName.MONTH
                ? 0
                : (long) Math.rint(fraction * (length.months() / 12.0) * 12));
    double inDays =
        fraction * (unit == TimeUnitName.MONTH ? Intervals.DAYS_PER_MONTH : length.days());
    days =
        Math.toIntExact(
            Math.addExact(Math.multiplyExact(whole, length.days()), days + (long) inDays));
    double inMicros = fraction * length.micros() + (inDays - (long) inDays) * Timestamps.DAY;
    double rest = inMicros - (long) inMicros;
    long rounded = (long) inMicros + (rest > 0.5 ? 1 : rest < -0.5 ? -1 : 0);
    micros =
        Math.addExact(micros, Math.addExact(Math.multiplyExact(whole, length.micros()), rounded));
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
