package sluice.values.format;

import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;

/** The text of integers and numerics. */
public final class NumberText {
  /** A decimal number with an optional exponent, which is its second group. */
  static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)(?:[eE]([+-]?\\d++))?");

  static final Pattern NOT_FINITE = Pattern.compile("(?i)nan|[+-]?inf(inity)?");

  private static final Pattern INTEGER = Pattern.compile("[+-]?\\d+");

  private NumberText() {}

  public static long parseInteger(String text, Kind kind) {
    Matcher number = INTEGER.matcher(Strings.trim(text));
    if (!number.lookingAt()) {
      throw TextFormat.invalid(kind, text);
    }
    long value;
    try {
      value = Long.parseLong(number.group());
    } catch (NumberFormatException tooLong) {
      throw outOfRange(text, kind);
    }
    if (kind == Kind.OID
        ? value < Integer.MIN_VALUE || value > 0xffff_ffffL
        : !Numerics.inRange(value, kind)) {
      throw outOfRange(text, kind);
    }
    if (number.end() < number.regionEnd()) {
      throw TextFormat.invalid(kind, text);
    }
    return kind == Kind.OID ? value & 0xffff_ffffL : value;
  }

  public static BigDecimal parseNumeric(String text) {
    String trimmed = Strings.trim(text);
    Matcher number = DECIMAL.matcher(trimmed);
    if (!number.matches()) {
      throw NOT_FINITE.matcher(trimmed).matches()
          ? Numerics.notFinite()
          : TextFormat.invalid(Kind.NUMERIC, text);
    }
    return Numerics.ofDecimal(trimmed);
  }

  /** Writes {@code unscaled / 10^scale} with exactly that many digits after the point. */
  static void write(long unscaled, int scale, ByteWriter out) {
    if (unscaled < 0) {
      out.writeByte('-');
    }
    if (scale == 0) {
      writeDigits(unscaled, 1, out);
    } else {
      long unit = Numerics.powerOfTen(scale);
      writeDigits(unscaled / unit, 1, out);
      writeDigits(unscaled % unit, scale, out.writeByte('.'));
    }
  }

  /** Writes a number without its sign, with zeros in front up to a width. */
  static void writeDigits(long value, int width, ByteWriter out) {
    long rest = value > 0 ? -value : value;
    int length = width;
    while (length <= SqlType.LONG_DIGITS && rest <= -Numerics.powerOfTen(length)) {
      length++;
    }
    int start = out.extend(length);
    byte[] data = out.array();
    for (int at = start + length - 1; at >= start; at--) {
      data[at] = (byte) ('0' - rest % 10);
      rest /= 10;
    }
  }

  private static SqlException outOfRange(String text, Kind kind) {
    return new SqlException(
        SqlState.NUMERIC_VALUE_OUT_OF_RANGE,
        "value \"" + text + "\" is out of range for type " + kind.sqlName());
  }
}
