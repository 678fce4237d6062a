package sluice.connectors.decode;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.connectors.spelling.DateOrder;
import sluice.connectors.spelling.EpochUnit;
import sluice.connectors.spelling.SpelledDate;
import sluice.connectors.spelling.SpelledZone;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.ConvertedTimes;
import sluice.values.format.Utf8;
import sluice.values.format.ValueReader;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Timestamps;

/**
 * Reads dates and times as the producers of JSON write them. A string that Postgres's rules can
 * read is read by those, except that its offset always counts, and counts eastward.
 */
final class JsonTimeReader implements ValueReader {
  private static final Pattern NUMBER =
      Pattern.compile("-?\\d{1,30}(\\.\\d{1,30})?([eE][-+]?\\d{1,9})?");

  /** Digits that Postgres reads as a date, such as {@code 20260210} and {@code 2026.041}. */
  private static final Pattern PACKED_DATE = Pattern.compile("\\d{6,8}|\\d{4}\\.\\d{3}");

  private static final Pattern DECIMAL_COMMA = Pattern.compile("(?<=:\\d\\d:\\d\\d),(?=\\d)");

  /** How Jackson writes a {@code LocalDate} or a {@code LocalDateTime}, without its spaces. */
  private static final Pattern FIELDS =
      Pattern.compile("\\[\\d{4}(,\\d\\d?){2}((,\\d\\d?){2}(,\\d\\d?(,\\d{1,9})?)?)?]");

  private static final long NOT_WHOLE = Long.MIN_VALUE;

  private final SqlType type;
  private final Formats formats;
  private final @Nullable EpochUnit epoch;

  JsonTimeReader(SqlType type, Formats formats, @Nullable EpochUnit epoch) {
    this.type = type;
    this.formats = formats;
    this.epoch = epoch;
  }

  static boolean reads(SqlType type) {
    return type.isTimestamp() || type.kind() == Kind.DATE || type.kind() == Kind.TIME;
  }

  /** The reader of a string's content. */
  ValueReader strings() {
    return ConvertedTimes.isoReader(
        type,
        formats,
        (source, from, to, into) -> append(ofString(Utf8.decode(source, from, to)), into));
  }

  /** Reads a value that is no string. */
  @Override
  public void read(byte[] source, int from, int to, ColumnBuilder into) {
    long whole = whole(source, from, to);
    Long micros =
        whole == NOT_WHOLE || epoch == null || !type.isTimestamp() ? null : epoch.toMicros(whole);
    append(micros == null ? ofToken(Utf8.decode(source, from, to)) : ofInstant(micros), into);
  }

  private long ofToken(String token) {
    if (type.kind() != Kind.TIME
        && (token.charAt(0) == '-' || Character.isDigit(token.charAt(0)))) {
      return ofNumber(token);
    }
    String packed = token.replaceAll("\\s", "");
    if (!FIELDS.matcher(packed).matches()) {
      return ConvertedTimes.parse(type, token, formats);
    }
    Object[] fields =
        Stream.of((packed.substring(1, packed.length() - 1) + ",0,0,0,0").split(",", -1))
            .limit(7)
            .map(Integer::valueOf)
            .toArray();
    return ConvertedTimes.parse(
        type, String.format(Locale.ROOT, "%04d-%d-%d %d:%d:%d.%09d", fields), formats);
  }

  private long ofString(String text) {
    boolean number = type.kind() != Kind.TIME && NUMBER.matcher(text).matches();
    if (number && !PACKED_DATE.matcher(text).matches()) {
      return ofNumber(text);
    }
    try {
      return ConvertedTimes.parse(
          type, DECIMAL_COMMA.matcher(SpelledZone.eastward(text)).replaceFirst("."), formats);
    } catch (SqlException unknown) {
      if (number && epoch != null) {
        return ofNumber(text);
      }
      SpelledDate spelled = SpelledDate.parse(text.strip());
      String iso =
          spelled == null ? null : spelled.iso(DateOrder.valueOf(formats.dateOrder().name()));
      if (iso == null) {
        throw unknown;
      }
      return ConvertedTimes.parse(type, iso, formats);
    }
  }

  private long ofNumber(String text) {
    if (!NUMBER.matcher(text).matches()) {
      throw outOfRange(text);
    }
    BigDecimal count = new BigDecimal(text);
    if (type.kind() == Kind.DATE
        && count.stripTrailingZeros().scale() <= 0
        && EpochUnit.isDays((long) count.doubleValue())) {
      return count.longValue();
    }
    if (epoch == null) {
      throw new SqlException(
              SqlState.INVALID_DATETIME_FORMAT,
              "invalid input syntax for type " + type + ": " + text)
          .withHint(
              "If the number counts from 1970, name its unit with the option EPOCH: 'seconds', 'milliseconds', 'microseconds' or 'nanoseconds'.");
    }
    Long micros = epoch.toMicros(count);
    if (micros == null) {
      throw outOfRange(text)
          .withHint(
              "As "
                  + epoch.word()
                  + " since 1970, it is outside the years 1 to 9999. Check the option EPOCH.");
    }
    return ofInstant(micros);
  }

  /** A column without a zone gets the time in the session's. */
  private long ofInstant(long micros) {
    long value =
        type.kind() == Kind.TIMESTAMPTZ ? micros : Timestamps.toLocal(micros, formats.zone());
    return type.kind() == Kind.DATE ? Timestamps.toDate(value) : Timestamps.fit(value, type);
  }

  /** The value of up to 18 digits, or {@link #NOT_WHOLE} for any other text. */
  private static long whole(byte[] source, int from, int to) {
    long value = 0;
    for (int at = from; at < to; at++) {
      if (source[at] < '0' || source[at] > '9') {
        return NOT_WHOLE;
      }
      value = value * 10 + source[at] - '0';
    }
    return to - from > SqlType.LONG_DIGITS ? NOT_WHOLE : value;
  }

  private static void append(long value, ColumnBuilder into) {
    ((LongColumn.Builder) into).append(value);
  }

  private static SqlException outOfRange(String number) {
    return new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "timestamp out of range: " + number);
  }
}
