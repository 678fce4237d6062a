package sluice.values.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.LongColumn;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.json.Json;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;
import sluice.values.type.Timestamps;
import sluice.values.type.Types;

/** The text form of every type. */
public final class TextFormat {

  private TextFormat() {}

  public static ValueReader reader(SqlType type, Formats formats) {
    ValueReader general =
        (source, from, to, into) ->
            Values.append(type, into, parse(type, Utf8.decode(source, from, to), formats));
    return switch (type.kind()) {
      case BOOLEAN -> booleans(general);
      case SMALLINT, INTEGER, BIGINT -> PlainNumbers.integers(type.kind(), general);
      case NUMERIC -> PlainNumbers.numerics(type, general);
      case REAL, DOUBLE -> PlainNumbers.floats(type.kind(), general);
      case TEXT, VARCHAR, CHAR, UNKNOWN -> strings(type, general);
      case UUID -> UuidText.reader(general);
      case DATE -> IsoTimestamps.dates(general);
      case TIMESTAMP, TIMESTAMPTZ -> IsoTimestamps.timestamps(type, formats.zone(), false, general);
      default -> general;
    };
  }

  public static ValueWriter writer(SqlType type, Formats formats) {
    ValueWriter general =
        (column, row, out) ->
            out.write(
                format(type, requireNonNull(Values.get(type, column, row)), formats)
                    .getBytes(UTF_8));
    return switch (type.kind()) {
      case BOOLEAN -> (column, row, out) -> out.writeByte(longAt(column, row) == 0 ? 'f' : 't');
      case SMALLINT, INTEGER, BIGINT, OID, NUMERIC ->
          type.isLong()
              ? (column, row, out) -> NumberText.write(longAt(column, row), type.scale(), out)
              : general;
      case TEXT, VARCHAR, CHAR, NAME, INTERNAL_CHAR, JSON, JSONB, UNKNOWN -> TextFormat::copy;
      case DATE, TIME, TIMESTAMP, TIMESTAMPTZ ->
          (column, row, out) -> writeTemporal(type.kind(), longAt(column, row), formats, out);
      default -> general;
    };
  }

  /** Reads a value, and fits it to the type's modifiers as an assignment does. */
  public static Object parse(SqlType type, String text, Formats formats) {
    Kind kind = type.kind();
    return switch (kind) {
      case BOOLEAN -> Boolean.valueOf(parseBoolean(text));
      case SMALLINT, INTEGER, BIGINT, OID -> Long.valueOf(NumberText.parseInteger(text, kind));
      case REAL, DOUBLE -> Double.valueOf(FloatText.parse(text, kind));
      case NUMERIC -> Numerics.fit(NumberText.parseNumeric(text), type);
      case TEXT, VARCHAR, CHAR, NAME, UNKNOWN -> Strings.fit(text, type, false);
      case INTERNAL_CHAR -> text.substring(0, Strings.offset(text, 1));
      case BYTEA -> ByteaText.parse(text);
      case UUID -> UuidText.parse(text);
      case DATE, TIME, TIMESTAMP, TIMESTAMPTZ ->
          Long.valueOf(Timestamps.fit(DateTimeParser.parse(text, kind, formats, false), type));
      case INTERVAL -> Intervals.fit(IntervalParser.parse(text), type);
      case JSON -> Json.checked(text);
      case JSONB -> Json.canonical(text);
      case REGCLASS, REGTYPE, REGPROC, REGNAMESPACE ->
          Long.valueOf(ObjectNameText.parse(kind, text, formats));
      case ARRAY -> ArrayText.parse(Types.element(type), text, formats);
    };
  }

  public static String format(SqlType type, Object value, Formats formats) {
    Kind kind = type.kind();
    return switch (kind) {
      case BOOLEAN -> (Boolean) value ? "t" : "f";
      case REAL, DOUBLE -> FloatText.format((Double) value, kind);
      case NUMERIC -> ((BigDecimal) value).toPlainString();
      case BYTEA -> "\\x" + HexFormat.of().formatHex((byte[]) value);
      case DATE, TIME, TIMESTAMP, TIMESTAMPTZ ->
          written(out -> writeTemporal(kind, (Long) value, formats, out));
      case INTERVAL -> written(out -> DateTimeText.writeInterval((Interval) value, out));
      case REGCLASS, REGTYPE, REGPROC, REGNAMESPACE ->
          ObjectNameText.format(kind, ((Number) value).longValue(), formats);
      case ARRAY -> ArrayText.format(Types.element(type), (List<?>) value, formats);
      default -> value.toString();
    };
  }

  static SqlException invalid(Kind kind, String text) {
    return new SqlException(
        SqlState.INVALID_TEXT_REPRESENTATION,
        "invalid input syntax for type " + kind.sqlName() + ": \"" + text + "\"");
  }

  /** Writes a value as its column holds it. */
  static void copy(Column column, int row, ByteWriter out) {
    BytesColumn bytes = (BytesColumn) column;
    out.write(bytes.data(), bytes.start(row), bytes.end(row));
  }

  static long longAt(Column column, int row) {
    return ((LongColumn) column).get(row);
  }

  private static ValueReader strings(SqlType type, ValueReader general) {
    int longest = type.precision() == SqlType.ANY ? Integer.MAX_VALUE : type.precision();
    int shortest = type.kind() == Kind.CHAR ? type.precision() : 0;
    return (source, from, to, into) -> {
      int length = Utf8.check(source, from, to);
      if (length >= shortest && length <= longest) {
        ((BytesColumn.Builder) into).append(source, from, to);
      } else {
        general.read(source, from, to, into);
      }
    };
  }

  private static ValueReader booleans(ValueReader general) {
    byte[] yes = "true".getBytes(UTF_8);
    byte[] no = "false".getBytes(UTF_8);
    return (source, from, to, into) -> {
      byte[] word = from < to && source[from] == 't' ? yes : no;
      if (from < to && Arrays.equals(source, from, to, word, 0, Math.min(to - from, word.length))) {
        ((LongColumn.Builder) into).append(source[from] == 't' ? 1 : 0);
      } else {
        general.read(source, from, to, into);
      }
    };
  }

  private static boolean parseBoolean(String text) {
    return switch (Strings.trim(text).toLowerCase(Locale.ROOT)) {
      case "t", "tr", "tru", "true", "y", "ye", "yes", "on", "1" -> true;
      case "f", "fa", "fal", "fals", "false", "n", "no", "of", "off", "0" -> false;
      default -> throw invalid(Kind.BOOLEAN, text);
    };
  }

  private static void writeTemporal(Kind kind, long value, Formats formats, ByteWriter out) {
    switch (kind) {
      case DATE -> DateTimeText.writeDate(value, out);
      case TIME -> DateTimeText.writeTime(value, out);
      default ->
          DateTimeText.writeTimestamp(value, kind == Kind.TIMESTAMPTZ ? formats.zone() : null, out);
    }
  }

  private static String written(Consumer<ByteWriter> writer) {
    ByteWriter out = new ByteWriter();
    writer.accept(out);
    return new String(out.array(), 0, out.size(), UTF_8);
  }
}
