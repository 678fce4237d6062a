package sluice.values.column;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A column of one {@code long} a row. A NULL row holds an arbitrary number. */
public final class LongColumn extends Column {
  private final long[] values;

  public LongColumn(long[] values, int size, long @Nullable [] nulls) {
    super(size, nulls);
    this.values = values;
  }

  public long get(int row) {
    return values[row];
  }

  /** The values; the array may be longer than the column. */
  public long[] values() {
    return values;
  }

  @Override
  public LongColumn gather(int[] rows, int count) {
    long[] gathered = new long[count];
    for (int i = 0; i < count; i++) {
      gathered[i] = values[rows[i]];
    }
    return new LongColumn(gathered, count, gatherNulls(rows, count));
  }

  @Override
  public Builder newBuilder(int capacity) {
    return new Builder(capacity);
  }

  @Override
  public long bytes() {
    return (long) size() * Long.BYTES;
  }

  /** Collects a {@link LongColumn}. */
  public static final class Builder extends ColumnBuilder {
    private long[] values;

    public Builder(int capacity) {
      values = new long[capacity];
    }

    public void append(long value) {
      if (size == values.length) {
        values = Arrays.copyOf(values, size * 2 + 4);
      }
      values[size++] = value;
    }

    @Override
    public void appendFrom(Column source, int row) {
      if (source.isNull(row)) {
        appendNull();
      } else {
        append(((LongColumn) source).values[row]);
      }
    }

    @Override
    public long bytes() {
      return (long) size * Long.BYTES;
    }

    @Override
    public LongColumn build() {
      return new LongColumn(values, size, buildNulls());
    }

    @Override
    Builder successor() {
      return new Builder(Math.min(size, Batch.ROWS));
    }

    @Override
    void appendValues(Column source) {
      if (size + source.size() > values.length) {
        values = Arrays.copyOf(values, size * 2 + source.size());
      }
      System.arraycopy(((LongColumn) source).values, 0, values, size, source.size());
      size += source.size();
    }

    @Override
    void appendZero() {
      // Repeating the last value keeps the column's range narrow, so it packs well on disk.
      append(size == 0 ? 0 : values[size - 1]);
    }
  }
}
