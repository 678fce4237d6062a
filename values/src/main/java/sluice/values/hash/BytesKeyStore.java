package sluice.values.hash;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Keys of byte strings, laid end to end. Each also has a <em>head</em> of two words: its first 15
 * bytes and its length. Most keys are compared by their heads alone, in one visit to memory.
 */
final class BytesKeyStore extends KeyStore {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int MOST_BYTES = Integer.MAX_VALUE - 64;

  private static final int HEAD_BYTES = 15;
  private static final long NULL_MARK = 0x7fL << 56;

  /** Stands for any length beyond the head, and makes its second word negative. */
  private static final long LONGER_MARK = Long.MIN_VALUE;

  private byte[] keys = new byte[32];
  private int[] offsets = new int[4];
  private long[] heads = new long[8];

  /** The heads of the rows that were hashed last, from {@link #firstRow} on. */
  private long[] rowHeads = new long[0];

  private int firstRow;

  @Override
  void hash(Column column, int first, int count, long[] hashes) {
    if (rowHeads.length < count * 2) {
      rowHeads = new long[hashes.length * 2];
    }
    firstRow = first;
    byte[] data = ((BytesColumn) column).data();
    int[] starts = ((BytesColumn) column).offsets();
    for (int i = 0; i < count; i++) {
      int at = starts[first + i];
      int length = starts[first + i + 1] - at;
      long low = word(data, at, length);
      long high = high(data, at, length, column.isNull(first + i));
      long hash = hashes[i];
      if (length > HEAD_BYTES) {

        for (int done = HEAD_BYTES; done < length; done += Long.BYTES) {
          hash = mix(hash, word(data, at + done, length - done));
        }
        hash += length;
      }
      rowHeads[i * 2] = low;
      rowHeads[i * 2 + 1] = high;
      hashes[i] = mix(mix(hash, low), high);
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
    int at = (row - firstRow) * 2;
    long high = rowHeads[at + 1];
    if ((heads[group * 2] ^ rowHeads[at] | heads[group * 2 + 1] ^ high) != 0) {
      return false;
    }
    BytesColumn strings = (BytesColumn) column;
    return high >= 0
        || Arrays.equals(
            strings.data(),
            strings.start(row),
            strings.end(row),
            keys,
            offsets[group],
            offsets[group + 1]);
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
      heads = Arrays.copyOf(heads, offsets.length * 2);
    }
    if (column.isNull(row)) {
      nulls.set(size);
    }
    System.arraycopy(strings.data(), strings.start(row), keys, at, length);
    heads[size * 2] = word(strings.data(), strings.start(row), length);
    heads[size * 2 + 1] = high(strings.data(), strings.start(row), length, column.isNull(row));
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
    return keys.length + (long) offsets.length * Integer.BYTES + (long) heads.length * Long.BYTES;
  }

  /** The second word of a head. */
  private static long high(byte[] data, int at, int length, boolean isNull) {
    long mark = length > HEAD_BYTES ? LONGER_MARK : isNull ? NULL_MARK : (long) length << 56;
    return word(data, at + Long.BYTES, length - Long.BYTES) | mark;
  }

  /** Up to eight of so many bytes as a number. Lengths vary, so it takes no branch on them. */
  private static long word(byte[] data, int at, int length) {
    if (at <= data.length - Long.BYTES) {
      long mask = (1L << length * Byte.SIZE) - 1 | Long.BYTES - 1 - length >> 31;
      return (long) WORD.get(data, at) & mask & ~(length >> 31);
    }
    long word = 0;
    for (int i = length - 1; i >= 0; i--) {
      word = word << Byte.SIZE | data[at + i] & 0xff;
    }
    return word;
  }
}
