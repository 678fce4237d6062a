package sluice.values.codec;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;

/** The keys of many rows in one array, and the order into which they sort. */
public final class SortedKeys {
  /** The bytes of a key that one round of the sort looks at, beside a row's place in its run. */
  private static final int DIGIT_BYTES = 4;

  private static final int SHORT_RUN = 12;

  private final KeyCodec codec;
  private final ByteWriter data = new ByteWriter();
  private int[] offsets = new int[16];
  private int size;

  public SortedKeys(KeyCodec codec) {
    this.codec = codec;
  }

  public static SortedKeys of(KeyCodec codec, Batch keys) {
    SortedKeys all = new SortedKeys(codec);
    all.add(keys);
    return all;
  }

  /** Adds the keys in a batch's first columns, as the next rows. */
  public void add(Batch keys) {
    if (size + keys.size() >= offsets.length) {
      offsets = Arrays.copyOf(offsets, size * 2 + keys.size() + 1);
    }
    for (int row = 0; row < keys.size(); row++) {
      codec.write(keys, row, data);
      offsets[++size] = data.size();
    }
  }

  public int size() {
    return size;
  }

  /** Roughly the memory held, and that which sorting takes. */
  public long bytes() {
    return data.array().length
        + (long) offsets.length * Integer.BYTES
        + (long) size * 2 * Long.BYTES;
  }

  public byte[] key(int row) {
    return Arrays.copyOfRange(data.array(), offsets[row], offsets[row + 1]);
  }

  /** The keys of the given rows, in the given order. */
  public SortedKeys gather(int[] rows, int count) {
    SortedKeys gathered = new SortedKeys(codec);
    gathered.offsets = new int[count + 1];
    for (int i = 0; i < count; i++) {
      gathered.offsets[++gathered.size] =
          gathered.data.write(data.array(), offsets[rows[i]], offsets[rows[i] + 1]).size();
    }
    return gathered;
  }

  public int compare(int row, int otherRow) {
    return compare(row, this, otherRow);
  }

  public int compare(int row, SortedKeys other, int otherRow) {
    return Arrays.compareUnsigned(
        data.array(),
        offsets[row],
        offsets[row + 1],
        other.data.array(),
        other.offsets[otherRow],
        other.offsets[otherRow + 1]);
  }

  /**
   * The rows in the order of their keys; rows that tie keep theirs. It sorts runs of rows by the
   * first bytes in which they differ, as plain numbers, and then each run that those leave tied.
   *
   * @param progress called for each run, so that the caller can give up
   */
  public int[] order(Runnable progress) {
    int[] rows = IntStream.range(0, size).toArray();
    long[] digits = new long[size];
    Deque<Run> runs = new ArrayDeque<>(List.of(new Run(0, size, 0)));
    while (!runs.isEmpty()) {
      progress.run();
      Run run = runs.pop();
      if (run.to - run.from <= SHORT_RUN) {
        insertionSort(rows, run.from, run.to);
      } else {
        split(run, rows, digits, runs);
      }
    }
    return rows;
  }

  /** Rows, in their first order, whose keys agree in {@code depth} bytes. */
  private record Run(int from, int to, int depth) {}

  private void split(Run run, int[] rows, long[] digits, Deque<Run> runs) {
    int depth = sharedLength(run, rows);
    // No key is a prefix of another, so keys that share the whole of one are equal.
    if (depth >= length(rows[run.from])) {
      return;
    }
    for (int i = run.from; i < run.to; i++) {
      digits[i] = (long) (digit(rows[i], depth) ^ Integer.MIN_VALUE) << 32 | rows[i];
    }
    Arrays.sort(digits, run.from, run.to);
    int first = run.from;
    for (int i = run.from; i < run.to; i++) {
      rows[i] = (int) digits[i];
      if (i + 1 == run.to || digits[i + 1] >> 32 != digits[first] >> 32) {
        if (i - first >= SHORT_RUN) {
          runs.push(new Run(first, i + 1, depth + DIGIT_BYTES));
        } else {
          insertionSort(rows, first, i + 1);
        }
        first = i + 1;
      }
    }
  }

  private int sharedLength(Run run, int[] rows) {
    byte[] bytes = data.array();
    int first = offsets[rows[run.from]];
    int shared = length(rows[run.from]);
    for (int i = run.from + 1; i < run.to && shared > run.depth; i++) {
      int other = offsets[rows[i]];
      int same = run.depth;
      while (same < shared && bytes[first + same] == bytes[other + same]) {
        same++;
      }
      shared = same;
    }
    return shared;
  }

  private int digit(int row, int depth) {
    int digit = 0;
    for (int at = offsets[row] + depth; at < offsets[row] + depth + DIGIT_BYTES; at++) {
      digit = digit << 8 | (at < offsets[row + 1] ? data.array()[at] & 0xff : 0);
    }
    return digit;
  }

  private int length(int row) {
    return offsets[row + 1] - offsets[row];
  }

  private void insertionSort(int[] rows, int from, int to) {
    for (int i = from + 1; i < to; i++) {
      int row = rows[i];
      int at = i;
      for (; at > from && compare(rows[at - 1], row) > 0; at--) {
        rows[at] = rows[at - 1];
      }
      rows[at] = row;
    }
  }
}
