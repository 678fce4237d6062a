package sluice.values.column;

import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;

/**
 * The stored form of single rows, exact to the bit. A value is a number: 0 for NULL, else 1
 * followed by the signed {@code long}, or the length plus 1 followed by the bytes.
 */
public final class RowCodec {
  private RowCodec() {}

  public static byte[] encode(Batch batch, int row) {
    ByteWriter out = new ByteWriter(roomFor(batch, row));
    write(batch, row, out);
    return out.toArray();
  }

  /** Enough bytes for a row and a number before it. */
  public static int roomFor(Batch batch, int row) {
    int room = 11 * (batch.width() + 1);
    for (int c = 0; c < batch.width(); c++) {
      room += batch.column(c) instanceof BytesColumn bytes ? bytes.end(row) - bytes.start(row) : 0;
    }
    return room;
  }

  public static void write(Batch batch, int row, ByteWriter out) {
    for (int c = 0; c < batch.width(); c++) {
      writeValue(batch.column(c), row, out);
    }
  }

  /** Appends {@code count} values to the builder's columns from {@code first} on. */
  public static void read(ByteReader in, BatchBuilder into, int first, int count) {
    for (int c = first; c < first + count; c++) {
      readValue(in, into.column(c));
    }
  }

  public static void writeValue(Column column, int row, ByteWriter out) {
    if (column.isNull(row)) {
      out.writeByte(0);
    } else if (column instanceof LongColumn longs) {
      out.writeByte(1).writeSigned(longs.get(row));
    } else {
      BytesColumn bytes = (BytesColumn) column;
      out.writeVarLong(bytes.end(row) - bytes.start(row) + 1L)
          .write(bytes.data(), bytes.start(row), bytes.end(row));
    }
  }

  public static void readValue(ByteReader in, ColumnBuilder into) {
    int head = in.readVarInt();
    if (head == 0) {
      into.appendNull();
    } else if (into instanceof LongColumn.Builder longs) {
      longs.append(in.readSigned());
    } else {
      int start = in.skip(head - 1);
      ((BytesColumn.Builder) into).append(in.array(), start, start + head - 1);
    }
  }
}
