package sluice.values.column;

import java.util.Arrays;
import java.util.List;

/** Some rows, as columns of equal length. A batch may have rows and no columns. */
public final class Batch {
  /** The number of rows that producers aim for. Consumers take any number. */
  public static final int ROWS = 4096;

  /** Producers end a batch of wide rows once it has this many bytes. */
  public static final int BYTES = 4 << 20;

  private final Column[] columns;
  private final int size;

  public Batch(int size, Column... columns) {
    this.columns = columns;
    this.size = size;
  }

  /** The rows of several batches of one shape, in order. There must be at least one. */
  public static Batch concat(List<Batch> batches) {
    if (batches.size() == 1) {
      return batches.get(0);
    }
    int rows = batches.stream().mapToInt(Batch::size).sum();
    Column[] joined = new Column[batches.get(0).width()];
    for (int c = 0; c < joined.length; c++) {
      long bytes = 0;
      for (Batch batch : batches) {
        bytes +=
            batch.columns[c] instanceof BytesColumn text
                ? text.start(batch.size) - text.start(0)
                : 0;
      }
      ColumnBuilder builder =
          batches.get(0).column(c) instanceof BytesColumn
              ? new BytesColumn.Builder(rows, Math.toIntExact(bytes))
              : new LongColumn.Builder(rows);
      for (Batch batch : batches) {
        builder.appendAll(batch.columns[c]);
      }
      joined[c] = builder.build();
    }
    return new Batch(rows, joined);
  }

  public int size() {
    return size;
  }

  public int width() {
    return columns.length;
  }

  public Column column(int index) {
    return columns[index];
  }

  public LongColumn longs(int index) {
    return (LongColumn) columns[index];
  }

  /** The selected rows. */
  public Batch select(Selection rows) {
    return rows.size() == size ? this : gather(rows.rows(), rows.size());
  }

  /** The given rows, in the given order; they may repeat. */
  public Batch gather(int[] rows, int count) {
    Column[] gathered = new Column[columns.length];
    for (int c = 0; c < columns.length; c++) {
      gathered[c] = columns[c].gather(rows, count);
    }
    return new Batch(count, gathered);
  }

  public Batch slice(int from, int to) {
    return select(Selection.range(from, to));
  }

  /** The given columns, without copying. */
  public Batch project(List<Integer> indexes) {
    Column[] chosen = new Column[indexes.size()];
    Arrays.setAll(chosen, c -> columns[indexes.get(c)]);
    return new Batch(size, chosen);
  }

  /** A run of columns, without copying. */
  public Batch project(int from, int to) {
    return new Batch(size, Arrays.copyOfRange(columns, from, to));
  }

  /** These columns, then more of the same length. */
  public Batch with(Column... more) {
    Column[] all = Arrays.copyOf(columns, columns.length + more.length);
    System.arraycopy(more, 0, all, columns.length, more.length);
    return new Batch(size, all);
  }

  public Batch with(Batch more) {
    return with(more.columns);
  }

  /** Whether two rows hold the same bits. */
  public boolean sameRows(int one, int other) {
    for (Column column : columns) {
      boolean same =
          column.isNull(one) || column.isNull(other)
              ? column.isNull(one) == column.isNull(other)
              : column instanceof BytesColumn bytes
                  ? Arrays.equals(
                      bytes.data(),
                      bytes.start(one),
                      bytes.end(one),
                      bytes.data(),
                      bytes.start(other),
                      bytes.end(other))
                  : ((LongColumn) column).get(one) == ((LongColumn) column).get(other);
      if (!same) {
        return false;
      }
    }
    return true;
  }

  /** Roughly the memory that the rows take. */
  public long bytes() {
    long total = 0;
    for (Column column : columns) {
      total += column.bytes();
    }
    return total;
  }
}
