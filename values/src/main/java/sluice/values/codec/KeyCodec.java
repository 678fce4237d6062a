package sluice.values.codec;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.UUID;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.column.RowCodec;
import sluice.values.plan.SortKey;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * The stored form of keys. The unsigned order of the bytes is the SQL order of the values, equal
 * values give equal bytes, and no key is a prefix of another. Keys cannot be read back.
 */
public final class KeyCodec {
  private static final int END = 0;
  private static final int NULL_FIRST = 0;
  private static final int PRESENT = 1;
  private static final int NULL_LAST = 2;

  private record Part(SqlType type, boolean descending, boolean nullsFirst) {}

  private final Part[] parts;

  /** Keys in ascending order, with NULL last. */
  public KeyCodec(List<SqlType> types) {
    this(types.stream().map(type -> new Part(type, false, false)).toArray(Part[]::new));
  }

  private KeyCodec(Part[] parts) {
    this.parts = parts;
  }

  /** Keys in the given order, for batches that start with the values of the sort keys. */
  public static KeyCodec sorting(List<SortKey> keys) {
    return new KeyCodec(
        keys.stream()
            .map(key -> new Part(key.value().type(), key.descending(), key.nullsFirst()))
            .toArray(Part[]::new));
  }

  public byte[] encode(Batch keys, int row) {
    ByteWriter out = new ByteWriter();
    write(keys, row, out);
    return out.toArray();
  }

  /** Writes the key in the batch's first columns. */
  public void write(Batch keys, int row, ByteWriter out) {
    for (int c = 0; c < parts.length; c++) {
      Part part = parts[c];
      Column column = keys.column(c);
      if (column.isNull(row)) {
        out.writeByte(part.nullsFirst ? NULL_FIRST : NULL_LAST);
        continue;
      }
      int start = out.writeByte(PRESENT).size();
      writeValue(part.type, column, row, out);
      if (part.descending) {
        invert(out, start);
      }
    }
  }

  /** Whether two values of this type are equal only if a column holds the same bits for them. */
  public static boolean isExact(SqlType type) {
    return switch (type.kind()) {
      case REAL, DOUBLE, CHAR, INTERVAL, JSONB -> false;
      case NUMERIC -> type.isLong();
      case ARRAY -> isExact(requireNonNull(type.element()));
      default -> true;
    };
  }

  /** Maps the bits of a double to a number in SQL order: the zeros are one, and NaN is greatest. */
  public static long floatOrder(long bits) {
    long canonical = Double.doubleToLongBits(Double.longBitsToDouble(bits) + 0.0);
    return canonical ^ canonical >> 63 >>> 1;
  }

  /** Writes one value that is not NULL, in ascending order. */
  public static void writeValue(SqlType type, Column column, int row, ByteWriter out) {
    if (column instanceof LongColumn longs) {
      boolean floating = type.kind() == Kind.REAL || type.kind() == Kind.DOUBLE;
      out.writeOrdered(floating ? floatOrder(longs.get(row)) : longs.get(row));
      return;
    }
    BytesColumn bytes = (BytesColumn) column;
    byte[] data = bytes.data();
    int from = bytes.start(row);
    int to = bytes.end(row);
    switch (type.kind()) {
      case NUMERIC -> NumericKeys.write(data, from, to, out);
      case UUID -> out.write(data, from, to);
      case INTERVAL -> writeInterval(new ByteReader(data, from, to), out);
      case JSONB -> JsonbKeys.write(data, from, to, out);
      case ARRAY -> writeArray(requireNonNull(type.element()), new ByteReader(data, from, to), out);
      case CHAR -> {
        while (to > from && data[to - 1] == ' ') {
          to--;
        }
        writeString(data, from, to, out);
      }
      default -> writeString(data, from, to, out);
    }
  }

  /** Ends the string with 0, and so writes the bytes 0 and 1 as 1 1 and 1 2. */
  static void writeString(byte[] data, int from, int to, ByteWriter out) {
    int run = from;
    for (int at = from; at < to; at++) {
      if ((data[at] & 0xfe) == 0) {
        out.write(data, run, at).writeByte(1).writeByte(data[at] + 1);
        run = at + 1;
      }
    }
    out.write(data, run, to).writeByte(END);
  }

  static void invert(ByteWriter out, int from) {
    byte[] data = out.array();
    for (int at = from; at < out.size(); at++) {
      data[at] = (byte) ~data[at];
    }
  }

  private static void writeInterval(ByteReader in, ByteWriter out) {
    long days = (long) in.readInt() * Intervals.DAYS_PER_MONTH + in.readInt();
    long micros = in.readLong();
    out.writeOrdered(days + Math.floorDiv(micros, Interval.MICROS_PER_DAY))
        .writeLong(Math.floorMod(micros, Interval.MICROS_PER_DAY));
  }

  private static void writeArray(SqlType element, ByteReader in, ByteWriter out) {
    int count = in.readVarInt();
    ColumnBuilder builder = ColumnBuilder.of(element, count);
    for (int i = 0; i < count; i++) {
      RowCodec.readValue(in, builder);
    }
    Column elements = builder.build();
    for (int i = 0; i < count; i++) {
      if (elements.isNull(i)) {
        out.writeByte(NULL_LAST);
      } else {
        writeValue(element, elements, i, out.writeByte(PRESENT));
      }
    }
    out.writeByte(END);
  }
}
