package sluice.engine.aggregate;

import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.ColumnBuilder;
import sluice.values.error.SqlException;

/**
 * The running state of one aggregate call for many groups, which are numbered from 0. {@code
 * FILTER}, {@code DISTINCT} and {@code ORDER BY} are part of it. Adding never fails: an overflow is
 * raised by {@link #result}.
 */
public interface Accumulator {
  /** Makes room for this many groups; new ones are empty. */
  void grow(int groups);

  /** Adds the rows {@code from} up to {@code to}, each to the group {@code groups[row]}. */
  void add(Batch inputs, int[] groups, int from, int to);

  /** Adds one row to one group. */
  void add(Batch inputs, int row, int group);

  /** Takes out a row that was added. Only a retractable accumulator can. */
  void remove(Batch inputs, int row, int group);

  /** Adds everything in a group of another accumulator for the same call. */
  void merge(int group, Accumulator other, int otherGroup);

  /** Moves everything from one group into another. Their rows may end up in any order. */
  default void absorb(int group, int other) {
    merge(group, this, other);
    clear(other);
  }

  /** Empties a group in memory. What it has in an {@link Overflow} stays, for its stored form. */
  void clear(int group);

  /** Empties a group for good. */
  default void free(int group) {
    clear(group);
  }

  /** Whether a group is large, and its result takes time in proportion to its size. */
  default boolean isCostly(int group) {
    return false;
  }

  /** Appends the group's value, or throws a {@code SqlException} and appends nothing. */
  void result(int group, ColumnBuilder into);

  /** As {@link #result}, but appends NULL for a value that fails, and returns that failure. */
  default @Nullable SqlException resultOrNull(int group, ColumnBuilder into) {
    try {
      result(group, into);
      return null;
    } catch (SqlException error) {
      into.appendNull();
      return error;
    }
  }

  /**
   * Appends a group's values to the columns from {@code first} on, and returns the first failure.
   */
  static @Nullable SqlException results(
      Accumulator[] calls, int group, BatchBuilder into, int first) {
    SqlException failure = null;
    for (int call = 0; call < calls.length; call++) {
      SqlException error = calls[call].resultOrNull(group, into.column(first + call));
      failure = failure == null ? error : failure;
    }
    return failure;
  }

  /** Writes a group's stored form. */
  void write(int group, ByteWriter out);

  /** Fills an empty group from its stored form. */
  void read(int group, ByteReader in);

  /** Roughly the memory held, in constant time. */
  long bytes();
}
