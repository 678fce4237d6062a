package sluice.values.column;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Some rows of a batch, in ascending order and without repeats. */
public final class Selection {
  public static final Selection NONE = new Selection(new int[0], 0);

  private static final int[] FIRST_ROWS = IntStream.range(0, 4 * Batch.ROWS).toArray();

  private final int[] rows;
  private final int size;

  public Selection(int[] rows, int size) {
    this.rows = rows;
    this.size = size;
  }

  public static Selection all(int size) {
    return range(0, size);
  }

  public static Selection range(int from, int to) {
    boolean shared = from == 0 && to <= FIRST_ROWS.length;
    return new Selection(shared ? FIRST_ROWS : IntStream.range(from, to).toArray(), to - from);
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public int get(int index) {
    return rows[index];
  }

  /** The rows; the array may be longer than the selection. */
  public int[] rows() {
    return rows;
  }

  /** A run of these rows, by their places in the selection. */
  public Selection slice(int from, int to) {
    if (from == 0) {
      return to == size ? this : new Selection(rows, to);
    }
    return from == to ? NONE : new Selection(Arrays.copyOfRange(rows, from, to), to - from);
  }

  public Selection filter(IntPredicate keep) {
    int[] kept = new int[size];
    int count = 0;
    for (int i = 0; i < size; i++) {
      if (keep.test(rows[i])) {
        kept[count++] = rows[i];
      }
    }
    return new Selection(kept, count);
  }

  /** These rows without those of a subset. */
  public Selection minus(Selection subset) {
    if (subset.size == 0) {
      return this;
    }
    int[] kept = new int[size - subset.size];
    // The rows between two of the subset are copied as one run.
    int from = 0;
    for (int next = 0; next < subset.size; next++) {
      int to = from;
      while (rows[to] != subset.rows[next]) {
        to++;
      }
      System.arraycopy(rows, from, kept, from - next, to - from);
      from = to + 1;
    }
    System.arraycopy(rows, from, kept, from - subset.size, size - from);
    return new Selection(kept, kept.length);
  }

  /** Maps a selection made among these rows back to rows of the batch. */
  public Selection pick(Selection among) {
    return among.size == size ? this : new Selection(among.gather(rows), among.size);
  }

  /** The selected entries of an array that has one for each row. */
  public int[] gather(int[] values) {
    if (values == FIRST_ROWS) {
      return rows;
    }
    int[] gathered = new int[size];
    for (int i = 0; i < size; i++) {
      gathered[i] = values[rows[i]];
    }
    return gathered;
  }
}
