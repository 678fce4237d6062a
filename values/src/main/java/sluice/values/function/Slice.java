package sluice.values.function;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sluice.values.column.BytesColumn;
import sluice.values.column.Values;
import sluice.values.type.SqlType;

/**
 * A view of the bytes of one value, as its column holds them. The view of a column moves from row
 * to row, so a function must not keep it.
 */
public final class Slice {
  private final byte[] data;
  private final int[] offsets;
  private int from;
  private int to;

  public Slice(byte[] value) {
    data = value;
    offsets = new int[] {0, value.length};
    to = value.length;
  }

  public Slice(BytesColumn column) {
    data = column.data();
    offsets = column.offsets();
  }

  public Slice moveTo(int row) {
    from = offsets[row];
    to = offsets[row + 1];
    return this;
  }

  public byte[] data() {
    return data;
  }

  public int from() {
    return from;
  }

  public int to() {
    return to;
  }

  public Object box(SqlType type) {
    return Values.box(type, data, from, to);
  }

  public void appendTo(BytesColumn.Builder column) {
    column.append(data, from, to);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Slice slice
        && Arrays.equals(data, from, to, slice.data, slice.from, slice.to);
  }

  @Override
  public int hashCode() {
    int hash = 0;
    for (int at = from; at < to; at++) {
      hash = hash * 31 + data[at];
    }
    return hash;
  }
}
