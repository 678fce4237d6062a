package sluice.values.function;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.FloatText;
import sluice.values.format.TextFormat;
import sluice.values.json.Json;
import sluice.values.json.JsonText;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;
import sluice.values.type.Timestamps;
import sluice.values.type.Types;

/** Converts values between the types that {@link Coercions} allows. */
public final class Casts {
  private Casts() {}

  /** Whether a cast changes nothing in a column, so that its result can share the column. */
  public static boolean keepsColumn(SqlType from, SqlType to) {
    Kind source = from.kind();
    return from.equals(to)
        || switch (to.kind()) {
          case INTEGER -> source == Kind.SMALLINT;
          case BIGINT -> Types.isInteger(source);
          case DOUBLE -> source == Kind.REAL;
          case TEXT, VARCHAR ->
              to.precision() == SqlType.ANY && Types.isString(source) && source != Kind.CHAR;
          case TIME, TIMESTAMP, TIMESTAMPTZ, CHAR ->
              to.precision() == SqlType.ANY && source == to.kind();
          default -> Types.isOid(source) && Types.isOid(to.kind());
        };
  }

  /** Converts a value in the form that {@link Values} gives. */
  public static @Nullable Object apply(
      @Nullable Object value, SqlType from, SqlType to, boolean explicit, Formats formats) {
    if (value == null || from.equals(to)) {
      return value;
    }
    LongCast onLongs = from.isLong() ? LongCasts.between(from, to) : null;
    if (onLongs != null) {
      return Values.box(to, onLongs.apply(Values.toLong(from, value), formats));
    }
    if (Types.isString(to.kind())) {
      return Strings.fit(toText(value, from, to, formats), to, explicit);
    }
    if (Types.isString(from.kind()) || from.kind() == Kind.UNKNOWN) {
      if (to.isLong()) {
        return read((String) value, to, formats);
      }
      boolean fitsElements = explicit && to.kind() == Kind.ARRAY;
      SqlType read = fitsElements ? to.unlimited() : to;
      return apply(TextFormat.parse(read, (String) value, formats), read, to, explicit, formats);
    }
    if (value instanceof List<?> elements) {
      List<@Nullable Object> converted = new ArrayList<>(elements.size());
      for (Object element : elements) {
        converted.add(apply(element, Types.element(from), Types.element(to), explicit, formats));
      }
      return converted;
    }
    if (from.kind() == Kind.JSONB && to.kind() != Kind.JSON) {
      return fromJsonb((String) value, to);
    }
    if (value instanceof BigDecimal number) {
      return fromNumeric(number, to);
    }
    return switch (to.kind()) {
      case NUMERIC -> Numerics.fit(toNumeric(value, from.kind()), to);
      case JSON -> value;
      case JSONB -> Json.canonical((String) value);
      case INTERVAL ->
          Intervals.fit(
              value instanceof Interval span ? span : new Interval(0, 0, (Long) value), to);
      case TIME -> toTime(value, from, to, formats);
      case INTEGER ->
          Long.valueOf(((String) value).isEmpty() ? 0 : ((String) value).getBytes(UTF_8)[0]);
      case INTERNAL_CHAR -> toInternalChar((Long) value);
      default ->
          throw new SqlException(SqlState.CANNOT_COERCE, "cannot cast type " + from + " to " + to);
    };
  }

  /** Goes through a reader, which is much faster than the general parser on the usual spellings. */
  private static @Nullable Object read(String text, SqlType type, Formats formats) {
    byte[] bytes = text.getBytes(UTF_8);
    ColumnBuilder value = ColumnBuilder.of(type, 1);
    TextFormat.reader(type, formats).read(bytes, 0, bytes.length, value);
    return Values.get(type, value.build(), 0);
  }

  private static String toText(Object value, SqlType from, SqlType to, Formats formats) {
    if (value instanceof Boolean && to.kind() != Kind.NAME) {
      return value.toString();
    }
    String text = TextFormat.format(from, value, formats);
    return from.kind() == Kind.CHAR && to.kind() != Kind.CHAR ? Strings.unpad(text) : text;
  }

  private static BigDecimal toNumeric(Object value, Kind source) {
    if (!(value instanceof Double real)) {
      return BigDecimal.valueOf(((Number) value).longValue());
    }
    if (!Double.isFinite(real)) {
      throw Numerics.notFinite();
    }
    MathContext trusted = new MathContext(source == Kind.REAL ? 6 : 15, RoundingMode.HALF_EVEN);
    return Numerics.checked(new BigDecimal(real).round(trusted).stripTrailingZeros());
  }

  private static Object fromNumeric(BigDecimal number, SqlType to) {
    if (to.kind() == Kind.NUMERIC) {
      return Numerics.fit(number, to);
    }
    if (Types.isFloat(to.kind())) {
      return FloatText.parse(number.toPlainString(), to.kind());
    }
    BigInteger whole = number.setScale(0, RoundingMode.HALF_UP).unscaledValue();
    if (whole.bitLength() >= Long.SIZE) {
      throw Numerics.outOfRange(to.kind());
    }
    return Numerics.checkRange(whole.longValue(), to.kind());
  }

  private static Object fromJsonb(String json, SqlType to) {
    String kind = JsonText.typeOf(json);
    if (!kind.equals(to.kind() == Kind.BOOLEAN ? "boolean" : "number")) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "cannot cast jsonb " + kind.replace("number", "numeric") + " to type " + to.unlimited());
    }
    return to.kind() == Kind.BOOLEAN
        ? Boolean.valueOf(json)
        : fromNumeric(new BigDecimal(json), to);
  }

  private static @Nullable Long toTime(Object value, SqlType from, SqlType to, Formats formats) {
    long micros = value instanceof Interval span ? span.micros() : (Long) value;
    if (from.isTimestamp() && !Timestamps.isFinite(micros)) {
      return null;
    }
    long local =
        from.kind() == Kind.TIMESTAMPTZ ? Timestamps.toLocal(micros, formats.zone()) : micros;
    return Timestamps.fit(Timestamps.timeOfDay(local), to);
  }

  private static String toInternalChar(long code) {
    if (code < 0 || code > Byte.MAX_VALUE) {
      throw Numerics.outOfRange(Kind.INTERNAL_CHAR);
    }
    return code == 0 ? "" : Character.toString((int) code);
  }
}
