package sluice.engine.codec;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import sluice.engine.column.Batch;
import sluice.engine.column.BytesColumn;
import sluice.engine.column.Column;
import sluice.engine.column.LongColumn;

/**
 * The stored form of a batch: its numbers of rows and columns, then each column behind its length,
 * so that a reader skips those it does not need. Numbers are packed as distances from the least, in
 * 0, 1, 2, 4 or 8 little-endian bytes each.
 */
public final class BatchCodec {
  private static final int HAS_BYTES = 1;
  private static final int HAS_NULLS = 2;
  private static final VarHandle SHORT =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final byte[] data;
  private final int size;
  private final int[] starts;

  /** Finds the columns of a stored batch, without decoding any. */
  public BatchCodec(ByteReader in) {
    data = in.array();
    size = in.readVarInt();
    starts = new int[in.readVarInt()];
    Arrays.setAll(starts, column -> in.skip(in.readInt()));
  }

  public static void write(Batch batch, ByteWriter out) {
    int rows = batch.size();
    out.writeVarLong(rows).writeVarLong(batch.width());
    for (int c = 0; c < batch.width(); c++) {
      int lengthAt = out.extend(Integer.BYTES);
      Column column = batch.column(c);
      long[] nulls = column.nulls();
      out.writeByte(
          (column instanceof BytesColumn ? HAS_BYTES : 0) | (nulls == null ? 0 : HAS_NULLS));
      for (int word = 0; nulls != null && word < rows + 63 >>> 6; word++) {
        out.writeLong(nulls[word]);
      }
      if (column instanceof BytesColumn bytes) {
        int[] offsets = bytes.offsets();
        long[] lengths = new long[rows];
        for (int row = 0; row < rows; row++) {
          lengths[row] = offsets[row + 1] - offsets[row];
        }
        pack(lengths, rows, out);
        out.write(bytes.data(), offsets[0], offsets[rows]);
      } else {
        pack(((LongColumn) column).values(), rows, out);
      }
      ByteWriter.INT.set(out.array(), lengthAt, out.size() - lengthAt - Integer.BYTES);
    }
  }

  public int size() {
    return size;
  }

  public int width() {
    return starts.length;
  }

  /** Decodes a column. Text shares the stored bytes. */
  public Column column(int index) {
    ByteReader in = new ByteReader(data, starts[index], data.length);
    int flags = in.readByte();
    long[] nulls = (flags & HAS_NULLS) == 0 ? null : new long[size + 63 >>> 6];
    if (nulls != null) {
      Arrays.setAll(nulls, word -> in.readLong());
    }
    long[] numbers = unpack(in, size);
    if ((flags & HAS_BYTES) == 0) {
      return new LongColumn(numbers, size, nulls);
    }
    int[] offsets = new int[size + 1];
    int end = in.position();
    offsets[0] = end;
    for (int row = 0; row < size; row++) {
      end += (int) numbers[row];
      offsets[row + 1] = end;
    }
    return new BytesColumn(data, offsets, size, nulls);
  }

  private static void pack(long[] values, int count, ByteWriter out) {
    long least = count == 0 ? 0 : values[0];
    long most = least;
    for (int i = 0; i < count; i++) {
      least = Math.min(least, values[i]);
      most = Math.max(most, values[i]);
    }
    int bits = Long.SIZE - Long.numberOfLeadingZeros(most - least);
    int width = bits == 0 ? 0 : bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8;
    int at = out.writeByte(width).writeSigned(least).extend(width * count);
    byte[] to = out.array();
    for (int i = 0; width == 1 && i < count; i++) {
      to[at + i] = (byte) (values[i] - least);
    }
    for (int i = 0; width == 2 && i < count; i++) {
      SHORT.set(to, at + 2 * i, (short) (values[i] - least));
    }
    for (int i = 0; width == 4 && i < count; i++) {
      INT.set(to, at + 4 * i, (int) (values[i] - least));
    }
    for (int i = 0; width == 8 && i < count; i++) {
      LONG.set(to, at + 8 * i, values[i] - least);
    }
  }

  private static long[] unpack(ByteReader in, int count) {
    int width = in.readByte();
    long least = in.readSigned();
    int at = in.skip(width * count);
    byte[] from = in.array();
    long[] values = new long[count];
    if (width == 0) {
      Arrays.fill(values, least);
    }
    for (int i = 0; width == 1 && i < count; i++) {
      values[i] = least + (from[at + i] & 0xff);
    }
    for (int i = 0; width == 2 && i < count; i++) {
      values[i] = least + ((short) SHORT.get(from, at + 2 * i) & 0xffff);
    }
    for (int i = 0; width == 4 && i < count; i++) {
      values[i] = least + ((int) INT.get(from, at + 4 * i) & 0xffffffffL);
    }
    for (int i = 0; width == 8 && i < count; i++) {
      values[i] = least + (long) LONG.get(from, at + 8 * i);
    }
    return values;
  }
}
