package sluice.values.column;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sluice.values.type.SqlType;

/** Collects a column row by row. It must not be used after {@link #build}. */
public abstract sealed class ColumnBuilder permits LongColumn.Builder, BytesColumn.Builder {
  int size;
  private long @Nullable [] nulls;

  public static ColumnBuilder of(SqlType type, int capacity) {
    return type.isLong() ? new LongColumn.Builder(capacity) : new BytesColumn.Builder(capacity);
  }

  public final int size() {
    return size;
  }

  public final void appendNull() {
    int word = size >>> 6;
    if (nulls == null) {
      nulls = new long[word + 1];
    } else if (word >= nulls.length) {
      nulls = Arrays.copyOf(nulls, word * 2);
    }
    nulls[word] |= 1L << size;
    appendZero();
  }

  /** Copies one value, NULL or not, from a column of the same layout. */
  public abstract void appendFrom(Column source, int row);

  /** Forgets the rows from {@code rows} on, which undoes a row that failed half way. */
  public void truncate(int rows) {
    for (int row = rows; nulls != null && row < size && row >>> 6 < nulls.length; row++) {
      nulls[row >>> 6] &= ~(1L << row);
    }
    size = Math.min(size, rows);
  }

  /** Roughly the memory that the values take. */
  public abstract long bytes();

  public abstract Column build();

  /** An empty builder with room for about as much as this one took. */
  abstract ColumnBuilder successor();

  /** Appends every row of a column of the same layout. */
  final void appendAll(Column source) {
    if (source.nulls() == null) {
      appendValues(source);
      return;
    }
    for (int row = 0; row < source.size(); row++) {
      appendFrom(source, row);
    }
  }

  abstract void appendValues(Column source);

  abstract void appendZero();

  final long @Nullable [] buildNulls() {
    return nulls == null ? null : Arrays.copyOf(nulls, size + 63 >>> 6);
  }
}
