package sluice.engine.plain;

import java.util.Arrays;
import java.util.List;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.type.SqlType;

/** Gathers batches into one, within a share of memory. */
final class HeldBatch {
  private final ColumnBuilder[] columns;
  private final Memory.Share share;
  private final int bytesPerRow;
  private int size;

  /** The holder says how much more it will need for each row, such as for its place in an order. */
  HeldBatch(List<SqlType> types, Memory.Share share, int bytesPerRow) {
    columns = types.stream().map(type -> ColumnBuilder.of(type, 0)).toArray(ColumnBuilder[]::new);
    this.share = share;
    this.bytesPerRow = bytesPerRow;
  }

  /** The memory that a batch takes once it is held, where arrays grow by doubling. */
  static long cost(Batch batch, int bytesPerRow) {
    return batch.bytes() * 3 / 2 + (long) batch.size() * bytesPerRow;
  }

  void add(Batch batch) {
    share.add(cost(batch, bytesPerRow));
    for (int c = 0; c < columns.length; c++) {
      Column column = batch.column(c);
      for (int row = 0; row < batch.size(); row++) {
        columns[c].appendFrom(column, row);
      }
    }
    size += batch.size();
  }

  HeldBatch addAll(BatchSource source) {
    for (Batch batch = source.next(); batch != null; batch = source.next()) {
      add(batch);
    }
    return this;
  }

  void addNulls() {
    for (ColumnBuilder column : columns) {
      column.appendNull();
    }
    size++;
  }

  int size() {
    return size;
  }

  Batch build() {
    return new Batch(size, Arrays.stream(columns).map(ColumnBuilder::build).toArray(Column[]::new));
  }

  /** How many rows of this width make a batch. */
  static int rowsPerBatch(long rowBytes) {
    return (int) Math.max(1, Math.min(Batch.ROWS, Batch.BYTES / Math.max(1, rowBytes)));
  }

  /** The size of the largest row, for an operator that may repeat any one of them. */
  static long widestRow(Batch batch) {
    long bytes = 0;
    for (int c = 0; c < batch.width(); c++) {
      int widest = 0;
      if (batch.column(c) instanceof BytesColumn values) {
        for (int row = 0; row < batch.size(); row++) {
          widest = Math.max(widest, values.end(row) - values.start(row));
        }
      }
      bytes += Long.BYTES + widest;
    }
    return bytes;
  }

  static long rowBytes(Batch batch) {
    return batch.bytes() / Math.max(1, batch.size());
  }
}
