package sluice.values.column;

import org.jspecify.annotations.Nullable;

/** The values of one column for the rows of a batch. */
public abstract sealed class Column permits LongColumn, BytesColumn {
  private final int size;
  private final long @Nullable [] nulls;

  Column(int size, long @Nullable [] nulls) {
    this.size = size;
    this.nulls = nulls;
  }

  public final int size() {
    return size;
  }

  public final boolean isNull(int row) {
    return nulls != null && (nulls[row >>> 6] & 1L << row) != 0;
  }

  /** One bit a row, set for NULL; absent when no row is NULL. */
  public final long @Nullable [] nulls() {
    return nulls;
  }

  /** A column of the given rows, in the given order. */
  public abstract Column gather(int[] rows, int count);

  /** An empty builder of the same layout. */
  public abstract ColumnBuilder newBuilder(int capacity);

  /** Roughly the memory that the values take. */
  public abstract long bytes();

  final long @Nullable [] gatherNulls(int[] rows, int count) {
    if (nulls == null) {
      return null;
    }
    long[] gathered = new long[count + 63 >>> 6];
    for (int i = 0; i < count; i++) {
      gathered[i >>> 6] |= (nulls[rows[i] >>> 6] >>> rows[i] & 1) << i;
    }
    return gathered;
  }
}
