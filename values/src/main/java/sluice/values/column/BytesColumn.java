package sluice.values.column;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;

/** A column of byte strings, laid end to end in one array. A NULL row is empty. */
public final class BytesColumn extends Column {
  private final byte[] data;
  private final int[] offsets;

  /** Row {@code i} is {@code data[offsets[i]]} up to {@code data[offsets[i + 1]]}. */
  public BytesColumn(byte[] data, int[] offsets, int size, long @Nullable [] nulls) {
    super(size, nulls);
    this.data = data;
    this.offsets = offsets;
  }

  public byte[] data() {
    return data;
  }

  public int[] offsets() {
    return offsets;
  }

  public int start(int row) {
    return offsets[row];
  }

  public int end(int row) {
    return offsets[row + 1];
  }

  @Override
  public BytesColumn gather(int[] rows, int count) {
    int[] ends = new int[count + 1];
    for (int i = 0; i < count; i++) {
      ends[i + 1] = Math.addExact(ends[i], end(rows[i]) - start(rows[i]));
    }
    byte[] gathered = new byte[ends[count]];
    // Filters leave long runs of neighbours, and each run is one copy.
    int first = 0;
    while (first < count) {
      int next = first + 1;
      while (next < count && rows[next] == rows[next - 1] + 1) {
        next++;
      }
      System.arraycopy(data, start(rows[first]), gathered, ends[first], ends[next] - ends[first]);
      first = next;
    }
    return new BytesColumn(gathered, ends, count, gatherNulls(rows, count));
  }

  @Override
  public Builder newBuilder(int capacity) {
    return new Builder(capacity);
  }

  @Override
  public long bytes() {
    return (long) size() * Integer.BYTES + offsets[size()] - offsets[0];
  }

  /** Collects a {@link BytesColumn}. */
  public static final class Builder extends ColumnBuilder {
    private final ByteWriter data;
    private int[] offsets;

    public Builder(int capacity) {
      this(capacity, capacity * 16);
    }

    Builder(int capacity, int bytes) {
      data = new ByteWriter(bytes);
      offsets = new int[capacity + 1];
    }

    public void append(byte[] value) {
      append(value, 0, value.length);
    }

    public void append(byte[] source, int from, int to) {
      data.write(source, from, to);
      close();
    }

    /** Starts a value that the caller writes in place and ends with {@link #close}. */
    public ByteWriter open() {
      return data;
    }

    public void close() {
      if (size + 1 == offsets.length) {
        offsets = Arrays.copyOf(offsets, size * 2 + 4);
      }
      offsets[++size] = data.size();
    }

    @Override
    public void appendFrom(Column source, int row) {
      if (source.isNull(row)) {
        appendNull();
      } else {
        BytesColumn bytes = (BytesColumn) source;
        append(bytes.data, bytes.start(row), bytes.end(row));
      }
    }

    @Override
    public void truncate(int rows) {
      super.truncate(rows);
      data.truncate(offsets[size]);
    }

    @Override
    public long bytes() {
      return (long) size * Integer.BYTES + data.size();
    }

    @Override
    public BytesColumn build() {
      return new BytesColumn(data.array(), offsets, size, buildNulls());
    }

    @Override
    Builder successor() {
      return new Builder(
          Math.min(size, Batch.ROWS), Math.min(data.size() + data.size() / 16, Batch.BYTES));
    }

    @Override
    void appendValues(Column source) {
      BytesColumn bytes = (BytesColumn) source;
      if (size + bytes.size() >= offsets.length) {
        offsets = Arrays.copyOf(offsets, size * 2 + bytes.size() + 1);
      }
      int shift = data.size() - bytes.start(0);
      for (int row = 0; row < bytes.size(); row++) {
        offsets[++size] = bytes.end(row) + shift;
      }
      data.write(bytes.data, bytes.start(0), bytes.start(bytes.size()));
    }

    @Override
    void appendZero() {
      close();
    }
  }
}
