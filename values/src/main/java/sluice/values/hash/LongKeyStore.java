package sluice.values.hash;

import java.util.Arrays;
import sluice.values.column.Column;
import sluice.values.column.LongColumn;

/** Keys of one {@code long} each. */
final class LongKeyStore extends KeyStore {
  private static final long NULL_WORD = 0x5bd1e9955bd1e995L;

  private long[] keys = new long[4];

  @Override
  void hash(Column column, int first, int count, long[] hashes) {
    long[] values = ((LongColumn) column).values();
    for (int i = 0; i < count; i++) {
      hashes[i] = mix(hashes[i], column.isNull(first + i) ? NULL_WORD : values[first + i]);
    }
  }

  @Override
  void check(Column column, int first, int count, int[] groups, int firstGroup) {
    for (int i = 0; i < count; i++) {
      int group = groups[firstGroup + i];
      if (group >= 0 && !matches(column, first + i, group)) {
        groups[firstGroup + i] = GroupTable.ABSENT;
      }
    }
  }

  @Override
  boolean matches(Column column, int row, int group) {
    if (column.isNull(row)) {
      return nulls.get(group);
    }
    return keys[group] == ((LongColumn) column).get(row) && !nulls.get(group);
  }

  @Override
  void add(Column column, int row) {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, size * 2);
    }
    if (column.isNull(row)) {
      nulls.set(size);
    }
    keys[size++] = ((LongColumn) column).get(row);
  }

  @Override
  Column values(int from, int to) {
    return new LongColumn(Arrays.copyOfRange(keys, from, to), to - from, nullBits(from, to));
  }

  @Override
  long bytes() {
    return (long) keys.length * Long.BYTES;
  }
}
