package sluice.values.bytes;

import static java.util.Objects.requireNonNull;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic on ordered byte keys. An operator's keys start with a byte below 0xff that names a
 * section of its state.
 */
public final class Keys {
  /** How many entries a scan holds in memory at a time. */
  public static final int PAGE = 1024;

  private static final int LONGEST_ROW = 256;

  private Keys() {}

  /** Starts a key in a section. */
  public static ByteWriter in(int section) {
    return new ByteWriter().writeByte(section);
  }

  /** A whole key in a section. */
  public static byte[] in(int section, byte[] key) {
    return new ByteWriter(1 + key.length).writeByte(section).write(key).array();
  }

  /** A key above every key of an operator. */
  public static byte[] last() {
    return new byte[] {(byte) 0xff};
  }

  /** The least key above this one. */
  public static byte[] after(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  /** The least key above all those that start with the prefix. */
  public static byte[] beyond(byte[] prefix) {
    return requireNonNull(beyondOrNull(prefix));
  }

  /** As {@link #beyond}, for a prefix that may have no key beyond it. */
  public static byte @Nullable [] beyondOrNull(byte[] prefix) {
    int last = prefix.length - 1;
    while (last >= 0 && prefix[last] == (byte) 0xff) {
      last--;
    }
    if (last < 0) {
      return null;
    }
    byte[] next = Arrays.copyOf(prefix, last + 1);
    next[last]++;
    return next;
  }

  public static byte[] join(byte[] prefix, byte[] rest) {
    byte[] key = Arrays.copyOf(prefix, prefix.length + rest.length);
    System.arraycopy(rest, 0, key, prefix.length, rest.length);
    return key;
  }

  /** The prefix, then a number in an order-preserving form. */
  public static byte[] join(byte[] prefix, long number) {
    return new ByteWriter(prefix.length + Long.BYTES).write(prefix).writeOrdered(number).array();
  }

  /**
   * A row as part of a key. A long row is cut and given a digest, because RocksDB copies keys into
   * its indexes and its manifest. Format 1 kept such rows whole, so a deletion that does not find
   * this key must try the row itself.
   */
  public static byte[] ofRow(byte[] row) {
    try {
      return row.length <= LONGEST_ROW
          ? row
          : join(Arrays.copyOf(row, LONGEST_ROW), MessageDigest.getInstance("SHA-256").digest(row));
    } catch (NoSuchAlgorithmException absent) {
      throw new IllegalStateException(absent);
    }
  }

  /** The number that {@link #join(byte[], long)} wrote at a place in a key. */
  public static long numberAt(byte[] key, int at) {
    return new ByteReader(key, at, key.length).readOrdered();
  }
}
