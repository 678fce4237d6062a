package sluice.storage;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.catalog.Admission;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.Column;
import sluice.values.column.RowCodec;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Constants;
import sluice.values.expression.Failure;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/**
 * The stored form of a table's rows: the number of columns, then the values. A row's key is its
 * primary key. Without one, it is a 1 and a unique id, or for a row that a query keeps, a 0, the
 * row itself ({@link Keys#ofRow}) and which copy of it this is.
 */
public final class TableCodec {
  private final Relation table;
  private final KeyCodec keys;

  public TableCodec(Relation table) {
    this.table = table;
    keys =
        new KeyCodec(
            table.primaryKey().stream().map(column -> table.columns().get(column).type()).toList());
  }

  public Relation table() {
    return table;
  }

  public boolean hasKey() {
    return !table.primaryKey().isEmpty();
  }

  public byte[] primaryKey(Batch rows, int row) {
    return keys.encode(rows.project(table.primaryKey()), row);
  }

  public static byte[] idKey(long id) {
    return Keys.in(1).writeLong(id).toArray();
  }

  public static byte[] copyKey(byte[] row, int copy) {
    return Keys.in(0).write(row).writeInt(copy).toArray();
  }

  public static byte[] encode(Batch rows, int row) {
    ByteWriter out = new ByteWriter(RowCodec.roomFor(rows, row)).writeVarLong(rows.width());
    RowCodec.write(rows, row, out);
    return out.toArray();
  }

  public BatchBuilder newBuilder() {
    return new BatchBuilder(Field.types(table.fields()));
  }

  /** Adds a stored row, with the values of the columns that were added since it was written. */
  public void decode(byte[] stored, BatchBuilder into) {
    ByteReader in = new ByteReader(stored);
    int width = Math.min(in.readVarInt(), into.width());
    RowCodec.read(in, into, 0, width);
    for (int c = width; c < into.width(); c++) {
      into.column(c).appendFrom(missing(table.columns().get(c), 1), 0);
    }
    into.endRow();
  }

  /**
   * Adds the rows' primary keys to those claimed, and returns the rows whose key is stored or
   * already claimed.
   */
  public List<Failure> claim(
      Batch rows, Set<ByteBuffer> claimed, Predicate<byte[]> isStored, Formats formats) {
    List<Failure> failures = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      byte[] key = primaryKey(rows, row);
      if (isStored.test(key) || !claimed.add(ByteBuffer.wrap(key))) {
        failures.add(new Failure(row, duplicate(rows, row, formats)));
      }
    }
    return failures;
  }

  /** The error for a row whose primary key is in use. */
  public SqlException duplicate(Batch rows, int row, Formats formats) {
    List<Field> key = table.primaryKey().stream().map(table.fields()::get).toList();
    return new SqlException(
            SqlState.UNIQUE_VIOLATION,
            "duplicate key value violates unique constraint \"" + table.name().name() + "_pkey\"")
        .withDetail(
            "Key (%s)=%s already exists."
                .formatted(
                    String.join(", ", Field.names(key)),
                    Admission.show(key, rows.project(table.primaryKey()), row, formats)));
  }

  static Column missing(ColumnDefinition column, int rows) {
    return Values.repeat(
        column.type(), column.missing() == null ? null : Constants.value(column.missing()), rows);
  }
}
