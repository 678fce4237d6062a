package sluice.values.codec;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;

/**
 * Numbers stored as their distances from the least, in as few whole bytes as the greatest needs:
 * that width, the least, and the distances, little-endian.
 */
final class PackedNumbers {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final long[] values;
  private final int count;
  private final long least;
  private final int width;

  PackedNumbers(long[] values, int count) {
    long low = count == 0 ? 0 : values[0];
    long high = low;
    for (int i = 0; i < count; i++) {
      low = Math.min(low, values[i]);
      high = Math.max(high, values[i]);
    }
    this.values = values;
    this.count = count;
    least = low;
    width = Long.BYTES - Long.numberOfLeadingZeros(high - low) / Byte.SIZE;
  }

  int bytes() {
    return 1 + ByteWriter.sizeOfSigned(least) + width * count;
  }

  void write(ByteWriter out) {
    int at = out.writeByte(width).writeSigned(least).extend(width * count);
    byte[] to = out.array();
    int words = inWholeWords(width, count);
    for (int i = 0; i < words; i++, at += width) {
      WORD.set(to, at, values[i] - least);
    }
    for (int i = words; width > 0 && i < count; i++) {
      for (int part = 0; part < width; part++) {
        to[at++] = (byte) (values[i] - least >>> part * Byte.SIZE);
      }
    }
  }

  static long[] read(ByteReader in, int count) {
    int width = in.readByte();
    long least = in.readSigned();
    int at = in.skip(width * count);
    byte[] from = in.array();
    long[] values = new long[count];
    long mask = -1L >>> Long.SIZE - width * Byte.SIZE;
    int words = inWholeWords(width, count);
    for (int i = 0; i < words; i++, at += width) {
      values[i] = least + ((long) WORD.get(from, at) & mask);
    }
    Arrays.fill(values, words, count, least);
    for (int i = words; width > 0 && i < count; i++) {
      for (int part = 0; part < width; part++) {
        values[i] += (from[at++] & 0xffL) << part * Byte.SIZE;
      }
    }
    return values;
  }

  /** How many of the numbers can be moved as eight bytes without reaching past the last. */
  private static int inWholeWords(int width, int count) {
    return width == 0 ? 0 : Math.max(0, count - (Long.BYTES - 1) / width);
  }
}
