package sluice.values.codec;

import java.util.Arrays;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.LongColumn;

/**
 * The stored form of a batch: its numbers of rows and columns, then each column behind its length,
 * so that a reader skips those it does not need. A column is a byte of flags, a bit a row if it has
 * NULLs, and {@link PackedNumbers}: its values, or their lengths and then their bytes.
 */
public final class BatchCodec {
  private static final int HAS_BYTES = 1;
  private static final int HAS_NULLS = 2;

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

  /** A batch by itself, for {@link #decode}. */
  public static byte[] encode(Batch batch) {
    return encode(0, batch, new ByteWriter(0));
  }

  public static Batch decode(byte[] encoded) {
    return new BatchCodec(new ByteReader(encoded, 1, encoded.length)).all();
  }

  /**
   * A byte of the caller's, the batch, and more of the caller's, in an array that is made once, at
   * its exact size.
   */
  public static byte[] encode(int head, Batch batch, ByteWriter tail) {
    int rows = batch.size();
    PackedNumbers[] numbers = new PackedNumbers[batch.width()];
    int[] lengths = new int[batch.width()];
    int total =
        1 + ByteWriter.sizeOfVarLong(rows) + ByteWriter.sizeOfVarLong(batch.width()) + tail.size();
    for (int c = 0; c < numbers.length; c++) {
      Column column = batch.column(c);
      numbers[c] =
          new PackedNumbers(
              column instanceof BytesColumn bytes ? lengthsOf(bytes) : batch.longs(c).values(),
              rows);
      lengths[c] =
          1
              + (column.nulls() == null ? 0 : words(rows) * Long.BYTES)
              + numbers[c].bytes()
              + (column instanceof BytesColumn bytes ? bytes.start(rows) - bytes.start(0) : 0);
      total = Math.addExact(total, Integer.BYTES + lengths[c]);
    }
    ByteWriter out =
        new ByteWriter(total).writeByte(head).writeVarLong(rows).writeVarLong(batch.width());
    for (int c = 0; c < numbers.length; c++) {
      write(batch.column(c), numbers[c], out.writeInt(lengths[c]));
    }
    return out.write(tail.array(), 0, tail.size()).array();
  }

  public int size() {
    return size;
  }

  public int width() {
    return starts.length;
  }

  /** Decodes every column. */
  public Batch all() {
    Column[] columns = new Column[width()];
    Arrays.setAll(columns, this::column);
    return new Batch(size, columns);
  }

  /** Decodes a column. Text shares the stored bytes. */
  public Column column(int index) {
    ByteReader in = new ByteReader(data, starts[index], data.length);
    int flags = in.readByte();
    long[] nulls = (flags & HAS_NULLS) == 0 ? null : new long[words(size)];
    if (nulls != null) {
      Arrays.setAll(nulls, word -> in.readLong());
    }
    long[] numbers = PackedNumbers.read(in, size);
    return (flags & HAS_BYTES) == 0
        ? new LongColumn(numbers, size, nulls)
        : new BytesColumn(data, offsetsOf(numbers, in.position()), size, nulls);
  }

  private static void write(Column column, PackedNumbers numbers, ByteWriter out) {
    long[] nulls = column.nulls();
    out.writeByte(
        (column instanceof BytesColumn ? HAS_BYTES : 0) | (nulls == null ? 0 : HAS_NULLS));
    for (int word = 0; nulls != null && word < words(column.size()); word++) {
      out.writeLong(nulls[word]);
    }
    numbers.write(out);
    if (column instanceof BytesColumn bytes) {
      out.write(bytes.data(), bytes.start(0), bytes.start(column.size()));
    }
  }

  private static long[] lengthsOf(BytesColumn column) {
    int[] offsets = column.offsets();
    long[] lengths = new long[column.size()];
    for (int row = 0; row < lengths.length; row++) {
      lengths[row] = offsets[row + 1] - offsets[row];
    }
    return lengths;
  }

  private static int[] offsetsOf(long[] lengths, int first) {
    int[] offsets = new int[lengths.length + 1];
    int end = first;
    offsets[0] = end;
    for (int row = 0; row < lengths.length; row++) {
      end += (int) lengths[row];
      offsets[row + 1] = end;
    }
    return offsets;
  }

  private static int words(int rows) {
    return rows + 63 >>> 6;
  }
}
