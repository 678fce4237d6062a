package sluice.database.read;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.database.transaction.PendingRows;
import sluice.storage.Reader;
import sluice.storage.TableCodec;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;
import sluice.values.catalog.Relation;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.Values;
import sluice.values.type.SqlType;

/**
 * Reads a table in order of key, with a transaction's own writes laid over it. Bounds on the first
 * columns of the primary key narrow the range.
 */
final class TableScan implements BatchSource {
  private final Reader reader;
  private final TableCodec codec;
  private final List<Integer> columns;
  private final PendingRows.@Nullable AsOf own;
  private final byte @Nullable [] to;
  private final boolean single;
  private byte @Nullable [] from;

  /** Pages start small, so that a {@code LIMIT} reads little. */
  private int pageRows = 64;

  TableScan(
      Reader reader,
      Relation table,
      List<Integer> columns,
      ScanBounds bounds,
      PendingRows.@Nullable AsOf own) {
    this.reader = reader;
    this.columns = columns;
    this.own = own;

    codec = new TableCodec(table);
    ByteWriter low = new ByteWriter();
    ByteWriter high = new ByteWriter();
    boolean fixed = true;
    for (int i = 0; fixed && i < table.primaryKey().size(); i++) {
      ScanBounds.Range range = bounds.of(table.primaryKey().get(i));
      SqlType type = table.columns().get(table.primaryKey().get(i)).type();
      write(type, range.least(), low);
      write(type, range.greatest(), high);
      fixed = range.single();
    }
    single = fixed && codec.hasKey();
    from = low.toArray();
    to = Keys.beyondOrNull(high.toArray());
  }

  @Override
  public @Nullable Batch next() {
    byte[] start = from;
    if (start == null || to != null && Arrays.compareUnsigned(start, to) >= 0) {
      return null;
    }
    long table = codec.table().id();
    PendingRows.Visible visible = committed(table, start);
    if (own != null) {
      visible = own.over(visible, start, to);
    }
    List<StateStore.Entry> rows = visible.rows();
    from = visible.next();
    BatchBuilder decoded = codec.newBuilder();
    BytesColumn.Builder keys =
        new BytesColumn.Builder(columns.contains(ReadView.ROW_KEY) ? rows.size() : 0);
    for (StateStore.Entry row : rows) {
      codec.decode(row.value(), decoded);
      if (columns.contains(ReadView.ROW_KEY)) {
        keys.append(row.key());
      }
    }
    Batch all = decoded.build();
    pageRows = Math.min(Batch.ROWS, pageRows * 4);
    return new Batch(
        all.size(),
        columns.stream()
            .map(column -> column == ReadView.ROW_KEY ? keys.build() : all.column(column))
            .toArray(Column[]::new));
  }

  private PendingRows.Visible committed(long table, byte[] start) {
    if (single) {
      return new PendingRows.Visible(
          Stream.ofNullable(reader.row(table, start))
              .map(row -> new StateStore.Entry(start, row))
              .toList(),
          null);
    }
    Page page = reader.rows(table, start, to, pageRows);
    return new PendingRows.Visible(page.entries(), page.next());
  }

  private static void write(SqlType type, @Nullable Object value, ByteWriter key) {
    if (value != null) {
      new KeyCodec(List.of(type)).write(new Batch(1, Values.repeat(type, value, 1)), 0, key);
    }
  }
}
