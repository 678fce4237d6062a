package sluice.values.codec;

import java.math.BigDecimal;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Values;

/**
 * Numerics as keys: the sign, then the place of the first digit, then the digits without trailing
 * zeros, two to a byte, then 0. All but the sign is inverted for a negative number.
 */
final class NumericKeys {
  private static final int ZERO = 1;

  private NumericKeys() {}

  /** Writes a value of a column of wide numerics. */
  static void write(byte[] data, int from, int to, ByteWriter out) {
    write(Values.numeric(data, from, to), out);
  }

  static void write(BigDecimal value, ByteWriter out) {
    int sign = value.signum();
    int start = out.writeByte(ZERO + sign).size();
    if (sign == 0) {
      return;
    }
    String digits = value.abs().scaleByPowerOfTen(value.scale()).toString();
    out.writeInt(digits.length() - value.scale() ^ Integer.MIN_VALUE);
    int length = digits.length();
    while (digits.charAt(length - 1) == '0') {
      length--;
    }
    for (int at = 0; at < length; at += 2) {
      int second = at + 1 < length ? digits.charAt(at + 1) - '0' : 0;
      out.writeByte((digits.charAt(at) - '0') * 10 + second + 1);
    }
    out.writeByte(0);
    if (sign < 0) {
      KeyCodec.invert(out, start);
    }
  }
}
