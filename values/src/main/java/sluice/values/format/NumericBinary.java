package sluice.values.format;

import java.math.BigDecimal;
import java.math.RoundingMode;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.type.Numerics;

/** The binary form of a numeric: a count, a weight, a sign, a scale, and digits in base 10,000. */
final class NumericBinary {
  private static final int NEGATIVE = 0x4000;
  private static final int NOT_FINITE = 0xc000;

  private NumericBinary() {}

  static BigDecimal read(ByteReader in) {
    BinaryFormat.requireAtLeast(in.remaining(), 8);
    int count = readShort(in);
    int weight = (short) readShort(in);
    int sign = readShort(in);
    int scale = readShort(in);
    if (sign >= NOT_FINITE) {
      throw Numerics.notFinite();
    }
    if (sign != 0 && sign != NEGATIVE) {
      throw BinaryFormat.invalid("invalid sign in external \"numeric\" value");
    }
    if (scale > Numerics.MAX_SCALE) {
      throw BinaryFormat.invalid("invalid scale in external \"numeric\" value");
    }
    BinaryFormat.requireLength(in.remaining(), count * 2);
    StringBuilder digits = new StringBuilder(sign == NEGATIVE ? "-0" : "0");
    for (int i = 0; i < count; i++) {
      int group = readShort(in);
      if (group > 9999) {
        throw BinaryFormat.invalid("invalid digit in external \"numeric\" value");
      }
      digits.append(Integer.toString(10_000 + group), 1, 5);
    }
    BigDecimal value =
        new BigDecimal(digits.toString()).scaleByPowerOfTen(4 * (weight + 1 - count));
    return Numerics.checked(value.setScale(scale, RoundingMode.DOWN));
  }

  static void write(BigDecimal value, ByteWriter out) {
    int weight = Numerics.weight(value);
    int fractionGroups = Math.floorDiv(Numerics.stripped(value).scale() + 3, 4);
    String digits =
        value.signum() == 0
            ? ""
            : value.abs().scaleByPowerOfTen(fractionGroups * 4).toBigIntegerExact().toString();
    int count = (digits.length() + 3) / 4;
    writeShort(count, out);
    writeShort(weight, out);
    writeShort(value.signum() < 0 ? NEGATIVE : 0, out);
    writeShort(Math.max(value.scale(), 0), out);
    for (int end = digits.length() - (count - 1) * 4; end <= digits.length(); end += 4) {
      writeShort(Integer.parseInt(digits, Math.max(end - 4, 0), end, 10), out);
    }
  }

  private static int readShort(ByteReader in) {
    return in.readByte() << 8 | in.readByte();
  }

  private static void writeShort(int value, ByteWriter out) {
    out.writeByte(value >> 8).writeByte(value);
  }
}
