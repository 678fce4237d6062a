package sluice.values.column;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.values.type.SqlType;

/** Collects batches row by row: append one value to each column, then call {@link #endRow}. */
public final class BatchBuilder {
  private final List<SqlType> types;
  private final ColumnBuilder[] columns;
  private int size;

  public BatchBuilder(List<SqlType> types) {

    this.types = types;
    columns = new ColumnBuilder[types.size()];
    Arrays.setAll(columns, c -> ColumnBuilder.of(types.get(c), 4));
  }

  private BatchBuilder(List<SqlType> types, ColumnBuilder[] columns) {
    this.types = types;
    this.columns = columns;
  }

  /** Makes empty builders, on any thread, each with room for a little more than a batch holds. */
  public static Supplier<BatchBuilder> like(List<SqlType> types, Batch sample) {
    int rows = sample.size() + sample.size() / 8 + 1;
    int[] bytes = new int[types.size()];
    Arrays.setAll(
        bytes,
        c ->
            sample.column(c) instanceof BytesColumn text
                ? (int) ((text.start(sample.size()) - text.start(0)) * 1.125) + 64
                : 0);
    return () -> {
      ColumnBuilder[] columns = new ColumnBuilder[bytes.length];
      Arrays.setAll(
          columns,
          c ->
              types.get(c).isLong()
                  ? new LongColumn.Builder(rows)
                  : new BytesColumn.Builder(rows, bytes[c]));
      return new BatchBuilder(types, columns);
    };
  }

  /** The builder of one column, until the next {@link #build}. */
  public ColumnBuilder column(int index) {
    return columns[index];
  }

  public int width() {
    return columns.length;
  }

  /** Copies a row's values into the columns from {@code first} on. */
  public void copy(Batch source, int row, int first) {
    for (int c = 0; c < source.width(); c++) {
      columns[first + c].appendFrom(source.column(c), row);
    }
  }

  public void appendNulls(int first, int count) {
    for (int c = first; c < first + count; c++) {
      columns[c].appendNull();
    }
  }

  public void endRow() {
    size++;
  }

  /** Forgets the values appended since the last whole row. */
  public void abandonRow() {
    for (ColumnBuilder column : columns) {
      column.truncate(size);
    }
  }

  /** Appends a whole row of objects, in the forms that {@link Values} gives. */
  public void addRow(@Nullable Object... values) {
    for (int c = 0; c < columns.length; c++) {
      Values.append(types.get(c), columns[c], values[c]);
    }
    endRow();
  }

  public int size() {
    return size;
  }

  /** Whether the rows so far make a batch, by their number or their bytes. */
  public boolean isFull() {
    if (size >= Batch.ROWS) {
      return true;
    }
    long bytes = 0;
    for (ColumnBuilder column : columns) {
      bytes += column.bytes();
    }
    return bytes >= Batch.BYTES;
  }

  /** Hands over the rows so far, and starts afresh. */
  public Batch build() {
    Batch batch = finish();
    Arrays.setAll(columns, c -> columns[c].successor());
    size = 0;
    return batch;
  }

  /** Hands over the rows of a builder that is not used again. */
  public Batch finish() {
    Column[] built = new Column[columns.length];
    Arrays.setAll(built, c -> columns[c].build());
    return new Batch(size, built);
  }
}
