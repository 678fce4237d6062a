package sluice.values.format;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads decimal digits eight at a time. A word holds its first byte in its lowest bits. */
final class Digits {
  static final long ZEROS = 0x3030303030303030L;
  static final long HIGH_BITS = 0x8080808080808080L;

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Digits() {}

  static long word(byte[] source, int at) {
    return (long) WORD.get(source, at);
  }

  /**
   * The values of the last {@code count} of the eight characters before a place, with 0 for the
   * others. A character that is not a digit has a value above 9.
   */
  static long before(byte[] source, int to, int count) {
    return (word(source, to - Long.BYTES) ^ ZEROS) & -1L << Long.SIZE - count * Byte.SIZE;
  }

  /** The high bit of each value that is above 9. */
  static long strangers(long values) {
    return ((values & ~HIGH_BITS) + 0x7676767676767676L | values) & HIGH_BITS;
  }

  /** In each byte, the number that it makes with the next. */
  static long pairs(long values) {
    return values * 10 + (values >>> Byte.SIZE);
  }

  /** The number that eight values make. */
  static long number(long values) {
    long pairs = pairs(values) & 0x00ff00ff00ff00ffL;
    long fours = pairs * 100 + (pairs >>> 16) & 0x0000ffff0000ffffL;
    return fours * 10_000 + (fours >>> 32) & 0xffffffffL;
  }
}
