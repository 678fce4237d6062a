package sluice.engine.aggregate;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import sluice.engine.column.BytesColumn;
import sluice.engine.column.Column;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;

/** Keys of byte strings, laid end to end and read a word at a time. */
final class BytesKeyStore extends KeyStore {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int MOST_BYTES = Integer.MAX_VALUE - 64;

  private byte[] keys = new byte[32];
  private int[] offsets = new int[4];

  @Override
  void hash(Column column, int first, int count, long[] hashes) {
    BytesColumn strings = (BytesColumn) column;
    byte[] data = strings.data();
    int[] starts = strings.offsets();
    for (int i = 0; i < count; i++) {
      int at = starts[first + i];
      int end = starts[first + i + 1];
      long hash = hashes[i];
      for (; end - at >= Long.BYTES; at += Long.BYTES) {
        hash = mix(hash, (long) WORD.get(data, at));
      }
      hashes[i] =
          mix(
              hash,
              column.isNull(first + i)
                  ? NULL_WORD
                  : tail(data, at, end - at) | (long) (end - at) << 56);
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
    BytesColumn strings = (BytesColumn) column;
    int from = strings.start(row);
    int length = strings.end(row) - from;
    int at = offsets[group];
    if (offsets[group + 1] - at != length) {
      return false;
    }
    if (length == 0) {
      return column.isNull(row) == nulls.get(group);
    }
    byte[] data = strings.data();
    if (length < Long.BYTES) {
      return tail(data, from, length) == tail(keys, at, length);
    }
    if (length > 2 * Long.BYTES) {
      return Arrays.equals(data, from, from + length, keys, at, at + length);
    }
    int last = length - Long.BYTES;
    return (long) WORD.get(data, from) == (long) WORD.get(keys, at)
        && (long) WORD.get(data, from + last) == (long) WORD.get(keys, at + last);
  }

  @Override
  void add(Column column, int row) {
    BytesColumn strings = (BytesColumn) column;
    int length = strings.end(row) - strings.start(row);
    int at = offsets[size];
    if (length > keys.length - at) {
      if (length > MOST_BYTES - at) {
        throw new SqlException(SqlState.OUT_OF_MEMORY, "the keys of the groups exceed 2 GB");
      }
      keys = Arrays.copyOf(keys, (int) Math.min(MOST_BYTES, 2L * at + length));
    }
    if (size + 1 == offsets.length) {
      offsets = Arrays.copyOf(offsets, offsets.length * 2);
    }
    if (column.isNull(row)) {
      nulls.set(size);
    }
    System.arraycopy(strings.data(), strings.start(row), keys, at, length);
    offsets[++size] = at + length;
  }

  @Override
  Column values(int from, int to) {
    int[] starts = new int[to - from + 1];
    for (int i = 0; i < starts.length; i++) {
      starts[i] = offsets[from + i] - offsets[from];
    }
    return new BytesColumn(
        Arrays.copyOfRange(keys, offsets[from], offsets[to]),
        starts,
        to - from,
        nullBits(from, to));
  }

  @Override
  long bytes() {
    return keys.length + (long) offsets.length * Integer.BYTES;
  }

  /** Fewer than eight bytes as a number. */
  private static long tail(byte[] data, int at, int length) {
    if (at <= data.length - Long.BYTES) {
      return (long) WORD.get(data, at) & (1L << length * Byte.SIZE) - 1;
    }
    long word = 0;
    for (int i = length - 1; i >= 0; i--) {
      word = word << Byte.SIZE | data[at + i] & 0xff;
    }
    return word;
  }
}
