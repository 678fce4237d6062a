package sluice.engine.aggregate;

import java.math.BigInteger;
import java.util.Arrays;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;

/**
 * An accumulator whose state is a few {@code long} words a group, side by side in one array. They
 * are all 0 in an empty group, and are stored as signed numbers of varying length.
 */
abstract class WordAccumulator extends GatedAccumulator {
  private final int width;
  long[] words = new long[0];

  WordAccumulator(int gate, int width) {
    super(gate);
    this.width = width;
  }

  @Override
  public final void grow(int groups) {
    int needed = Math.multiplyExact(groups, width);
    if (needed > words.length) {
      words = Arrays.copyOf(words, Math.max(needed, words.length * 2));
    }
  }

  @Override
  public final void clear(int group) {
    for (int at = group * width; at < (group + 1) * width; at++) {
      words[at] = 0;
    }
  }

  @Override
  public void write(int group, ByteWriter out) {
    for (int at = group * width; at < (group + 1) * width; at++) {
      out.writeSigned(words[at]);
    }
  }

  @Override
  public void read(int group, ByteReader in) {
    for (int at = group * width; at < (group + 1) * width; at++) {
      words[at] = in.readSigned();
    }
  }

  @Override
  public final long bytes() {
    return (long) words.length * Long.BYTES;
  }

  /** Adds a 128-bit number to the one whose low and high words start at {@code at}. */
  final void addWide(int at, long low, long high) {
    long before = words[at];
    long sum = before + low;
    words[at] = sum;
    words[at + 1] += high + ((before & low | (before | low) & ~sum) >>> 63);
  }

  /** Adds a number to, or subtracts it from, the 128-bit one at {@code at}. */
  final void changeWide(int at, long value, int sign) {
    if (sign > 0) {
      addWide(at, value, value >> 63);
    } else {
      addWide(at, -value, value > 0 ? -1 : 0);
    }
  }

  final boolean fitsLong(int at) {
    return words[at + 1] == words[at] >> 63;
  }

  final BigInteger wide(int at) {
    return fitsLong(at)
        ? BigInteger.valueOf(words[at])
        : new BigInteger(
            new ByteWriter(16).writeLong(words[at + 1]).writeLong(words[at]).toArray());
  }
}
