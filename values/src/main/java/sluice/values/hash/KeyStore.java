package sluice.values.hash;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Column;
import sluice.values.type.SqlType;

/** The values of one key column, by group, compared bit for bit with the rows of a column. */
abstract sealed class KeyStore permits LongKeyStore, BytesKeyStore {

  private static final long MULTIPLIER = 0x9e3779b97f4a7c15L;

  final BitSet nulls = new BitSet(0);
  int size;

  static KeyStore of(SqlType type) {
    return type.isLong() ? new LongKeyStore() : new BytesKeyStore();
  }

  /**
   * Mixes the rows from {@code first} on into the hashes from 0 on. Only rows that were hashed last
   * may be checked or matched.
   */
  abstract void hash(Column column, int first, int count, long[] hashes);

  /** Sets to absent each group from {@code firstGroup} on that its row does not match. */
  abstract void check(Column column, int first, int count, int[] groups, int firstGroup);

  abstract boolean matches(Column column, int row, int group);

  /** Makes the row's value that of the next group. */
  abstract void add(Column column, int row);

  abstract Column values(int from, int to);

  abstract long bytes();

  final void clear() {
    size = 0;
    nulls.clear();
  }

  final long @Nullable [] nullBits(int from, int to) {
    BitSet range = nulls.get(from, to);
    return range.isEmpty() ? null : Arrays.copyOf(range.toLongArray(), to - from + 63 >>> 6);
  }

  static long mix(long hash, long word) {
    long both = hash ^ word;
    return (both * MULTIPLIER ^ Math.multiplyHigh(both, MULTIPLIER)) * MULTIPLIER;
  }
}
