package sluice.connectors.decode;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import sluice.connectors.BinaryLayout;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.BinaryFormat;
import sluice.values.format.ValueReader;
import sluice.values.type.Field;

/** Postgres's binary format. Each row counts as a line. */
final class BinaryRecords implements RecordFormat {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  private final List<Field> fields;
  private final ValueReader[] readers;
  private boolean headerAhead = true;
  private boolean trailerSeen;

  BinaryRecords(List<Field> fields) {
    this.fields = fields;
    readers =
        fields.stream().map(field -> BinaryFormat.reader(field.type())).toArray(ValueReader[]::new);
  }

  @Override
  public boolean scan(byte[] data, int limit, boolean last, Extent record) {
    if (trailerSeen) {
      throw badShape("received copy data after EOF marker");
    }
    long end =
        headerAhead
            ? headerEnd(data, record.start, limit, last)
            : rowEnd(data, record.start, limit);
    if (end > limit) {
      if (last) {
        throw badShape("unexpected EOF in COPY data");
      }
      return false;
    }
    record.set((int) end, (int) end, headerAhead ? 0 : 1);
    return true;
  }

  @Override
  public boolean read(byte[] data, Extent record, BatchBuilder rows) {
    if (headerAhead) {
      headerAhead = false;
      return false;
    }
    int count = fieldCount(data, record.start);
    if (count == BinaryLayout.TRAILER) {
      trailerSeen = true;
      return false;
    }
    if (count != readers.length) {
      throw badShape("row field count is " + count + ", expected " + readers.length);
    }
    int at = record.start + Short.BYTES;
    for (int column = 0; column < count; column++) {
      int length = (int) INT.get(data, at);
      at += Integer.BYTES;
      if (length == BinaryLayout.NULL) {
        rows.column(column).appendNull();
        continue;
      }
      try {
        readers[column].read(data, at, at + length, rows.column(column));
      } catch (SqlException error) {
        record.failedColumn = "column " + fields.get(column).name();
        throw error.inColumn(fields.get(column).name());
      }
      at += length;
    }
    return true;
  }

  @Override
  public void finish() {
    if (headerAhead) {
      throw badSignature();
    }
  }

  private static long headerEnd(byte[] data, int start, int limit, boolean last) {
    byte[] signature = BinaryLayout.signature();
    int flags = start + signature.length;
    if (flags > limit ? last : !Arrays.equals(data, start, flags, signature, 0, signature.length)) {
      throw badSignature();
    }
    int extension = flags + 2 * Integer.BYTES;
    if (extension > limit) {
      return extension;
    }
    if ((int) INT.get(data, flags) >>> 16 != 0) {
      throw badShape("unrecognized critical flags in COPY file header");
    }
    return extension + Integer.toUnsignedLong((int) INT.get(data, flags + Integer.BYTES));
  }

  /** Where the row ends, or anywhere past the limit. */
  private static long rowEnd(byte[] data, int start, int limit) {
    long at = start + Short.BYTES;
    for (int left = at > limit ? 0 : fieldCount(data, start); left > 0; left--) {
      if (at + Integer.BYTES > limit) {
        return Long.MAX_VALUE;
      }
      int length = (int) INT.get(data, (int) at);
      if (length < BinaryLayout.NULL) {
        throw badShape("invalid field size");
      }
      at += Integer.BYTES + (long) Math.max(length, 0);
    }
    return at;
  }

  private static int fieldCount(byte[] data, int at) {
    return data[at] << 8 | (data[at + 1] & 0xff);
  }

  private static SqlException badSignature() {
    return badShape("COPY file signature not recognized");
  }

  private static SqlException badShape(String message) {
    return new SqlException(SqlState.BAD_COPY_FILE_FORMAT, message);
  }
}
