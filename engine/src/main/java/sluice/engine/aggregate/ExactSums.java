package sluice.engine.aggregate;

import java.math.BigDecimal;
import java.math.BigInteger;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.type.Numerics;

/** A count, and the exact sum and sum of squares of that many numbers. */
final class ExactSums {
  private long count;
  private BigDecimal sum = BigDecimal.ZERO;
  private BigDecimal squares = BigDecimal.ZERO;

  long count() {
    return count;
  }

  BigDecimal sum() {
    return sum;
  }

  /** The squared distances from the mean, times the count. */
  BigDecimal scatter() {
    return squares.multiply(BigDecimal.valueOf(count)).subtract(sum.multiply(sum));
  }

  void change(BigDecimal value, int sign, boolean squared) {
    BigDecimal signed = sign < 0 ? value.negate() : value;
    add(sign, signed);
    if (squared) {
      squares = squares.add(signed.multiply(value));
    }
  }

  /** Adds numbers whose squares are not needed, by their count and their sum. */
  void add(long numbers, BigDecimal total) {
    count += numbers;
    sum = sum.add(total);
  }

  void merge(ExactSums other) {
    add(other.count, other.sum);
    squares = squares.add(other.squares);
  }

  long bytes() {
    return 160 + (Math.abs(sum.scale()) + Math.abs(squares.scale())) / 2;
  }

  void write(ByteWriter out, boolean squared) {
    writeDecimal(sum, out.writeVarLong(count));
    if (squared) {
      writeDecimal(squares, out);
    }
  }

  void read(ByteReader in, boolean squared) {
    count = in.readVarLong();
    sum = readDecimal(in);
    squares = squared ? readDecimal(in) : BigDecimal.ZERO;
  }

  /** Leaves out trailing zeros, which are all that a removed number leaves behind. */
  private static void writeDecimal(BigDecimal value, ByteWriter out) {
    BigDecimal shortest = Numerics.stripped(value);
    out.writeSized(shortest.unscaledValue().toByteArray()).writeSigned(shortest.scale());
  }

  private static BigDecimal readDecimal(ByteReader in) {
    return new BigDecimal(new BigInteger(in.readSized()), (int) in.readSigned());
  }
}
