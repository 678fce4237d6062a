package sluice.connectors.decode;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Searches eight bytes at a time. A search marks each byte that it finds by its high bit. */
final class Words {
  /** The number of bytes whose marks fit in one number. */
  static final int BLOCK = Long.SIZE;

  /** How far past the end of its input a search may read. */
  static final int SPARE = BLOCK;

  static final long HIGH_BITS = 0x8080808080808080L;

  private static final long LOW_BITS = ~HIGH_BITS;
  private static final long ABOVE_LINE_ENDS = repeat(0x7f - '\r');
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Words() {}

  static long at(byte[] data, int index) {
    return (long) WORD.get(data, index);
  }

  static long repeat(int character) {
    return character * 0x0101010101010101L;
  }

  /**
   * Marks two ASCII characters, given as by {@link #repeat}, and every byte from NUL to carriage
   * return.
   */
  static long mark(long word, long one, long other) {
    // Each sum carries into a byte's high bit unless that byte is sought, and never into the next
    // byte.
    long low = word & LOW_BITS;
    long unsought = ((low ^ one) + LOW_BITS) & ((low ^ other) + LOW_BITS) & (low + ABOVE_LINE_ENDS);
    return ~(unsought | word) & HIGH_BITS;
  }

  /** The marks of a word as its eight lowest bits. */
  static long pack(long marks) {
    return marks * 0x0002040810204081L >>> 56;
  }

  /** The place in its word of the first marked byte. */
  static int first(long marks) {
    return Long.numberOfTrailingZeros(marks) >>> 3;
  }
}
