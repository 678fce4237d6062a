package sluice.values.column;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.memory.Budget;
import sluice.values.type.Interval;
import sluice.values.type.SqlType;

/**
 * Moves single values between columns and Java objects, for code off the hot path.
 *
 * <table>
 * <caption>The forms of a value</caption>
 * <tr><th>Type<th>In a column<th>As an object
 * <tr><td>boolean<td>0 or 1<td>Boolean
 * <tr><td>integers, OIDs<td>the number<td>Long
 * <tr><td>real, double<td>the bits of a double<td>Double
 * <tr><td>date<td>days since 1970; the extremes of long are the infinities<td>Long
 * <tr><td>time, timestamps<td>microseconds since midnight, or since 1970 with infinities as for date<td>Long
 * <tr><td>numeric, up to 18 digits<td>the unscaled number<td>BigDecimal
 * <tr><td>other numeric<td>two bytes of scale, then the unscaled number, big-endian<td>BigDecimal
 * <tr><td>text, json, jsonb<td>UTF-8; jsonb in its output form<td>String
 * <tr><td>bytea<td>the bytes<td>byte[]
 * <tr><td>uuid<td>16 bytes<td>UUID
 * <tr><td>interval<td>months, days, microseconds<td>Interval
 * <tr><td>array<td>a count, then the elements as a row<td>List
 * </table>
 */
public final class Values {
  private Values() {}

  public static @Nullable Object get(SqlType type, Column column, int row) {
    if (column.isNull(row)) {
      return null;
    }
    if (column instanceof LongColumn longs) {
      return box(type, longs.get(row));
    }
    BytesColumn bytes = (BytesColumn) column;
    return box(type, bytes.data(), bytes.start(row), bytes.end(row));
  }

  public static Object box(SqlType type, long value) {
    return switch (type.kind()) {
      case BOOLEAN -> Boolean.valueOf(value != 0);
      case REAL, DOUBLE -> Double.valueOf(Double.longBitsToDouble(value));
      case NUMERIC -> BigDecimal.valueOf(value, type.scale());
      default -> Long.valueOf(value);
    };
  }

  public static Object box(SqlType type, byte[] data, int from, int to) {
    return switch (type.kind()) {
      case NUMERIC -> numeric(data, from, to);
      case BYTEA -> Arrays.copyOfRange(data, from, to);
      case UUID -> {
        ByteReader in = new ByteReader(data, from, to);
        yield new UUID(in.readLong(), in.readLong());
      }
      case INTERVAL -> {
        ByteReader in = new ByteReader(data, from, to);
        yield new Interval(in.readInt(), in.readInt(), in.readLong());
      }
      case ARRAY -> array(requireNonNull(type.element()), new ByteReader(data, from, to));
      default -> new String(data, from, to - from, UTF_8);
    };
  }

  /** Appends a value that already fits the type: nothing is rounded or checked. */
  public static void append(SqlType type, ColumnBuilder column, @Nullable Object value) {
    if (value == null) {
      column.appendNull();
    } else if (column instanceof LongColumn.Builder longs) {
      longs.append(toLong(type, value));
    } else {
      ((BytesColumn.Builder) column).append(toBytes(type, value));
    }
  }

  /** Appends to a column of wide numerics without making an object. */
  public static void appendNumeric(BytesColumn.Builder column, long unscaled, int scale) {
    ByteWriter out = column.open().writeByte(scale >> 8).writeByte(scale);
    int bits = Long.SIZE - Long.numberOfLeadingZeros(unscaled ^ unscaled >> 63);
    for (int shift = bits / 8 * 8; shift >= 0; shift -= 8) {
      out.writeByte((int) (unscaled >> shift));
    }
    column.close();
  }

  /** A column that holds one value in every row. */
  public static Column repeat(SqlType type, @Nullable Object value, int rows) {
    if (value == null) {
      long[] nulls = new long[rows + 63 >>> 6];
      for (int word = 0; word < nulls.length; word++) {
        nulls[word] = -1L >>> Math.max(0, Long.SIZE * (word + 1) - rows);
      }
      return type.isLong()
          ? new LongColumn(new long[rows], rows, nulls)
          : new BytesColumn(new byte[0], new int[rows + 1], rows, nulls);
    }
    ColumnBuilder one = ColumnBuilder.of(type, 1);
    append(type, one, value);
    return one.build().gather(new int[rows], rows);
  }

  public static long toLong(SqlType type, Object value) {
    return switch (type.kind()) {
      case BOOLEAN -> (Boolean) value ? 1 : 0;
      case REAL, DOUBLE -> Double.doubleToLongBits((Double) value);
      case NUMERIC -> ((BigDecimal) value).movePointRight(type.scale()).longValueExact();
      default -> ((Number) value).longValue();
    };
  }

  public static byte[] toBytes(SqlType type, Object value) {
    return switch (type.kind()) {
      case NUMERIC -> numericBytes((BigDecimal) value);
      case BYTEA -> (byte[]) value;
      case UUID -> {
        UUID uuid = (UUID) value;
        yield new ByteWriter(16)
            .writeLong(uuid.getMostSignificantBits())
            .writeLong(uuid.getLeastSignificantBits())
            .toArray();
      }
      case INTERVAL -> {
        Interval span = (Interval) value;
        yield new ByteWriter(16)
            .writeInt(span.months())
            .writeInt(span.days())
            .writeLong(span.micros())
            .toArray();
      }
      case ARRAY -> arrayBytes(requireNonNull(type.element()), (List<?>) value);
      default -> ((String) value).getBytes(UTF_8);
    };
  }

  public static BigDecimal numeric(byte[] data, int from, int to) {
    int scale = (data[from] & 0xff) << 8 | data[from + 1] & 0xff;
    if (to - from - 2 > Long.BYTES) {
      return new BigDecimal(new BigInteger(data, from + 2, to - from - 2), scale);
    }
    long unscaled = data[from + 2];
    for (int at = from + 3; at < to; at++) {
      unscaled = unscaled << 8 | data[at] & 0xff;
    }
    return BigDecimal.valueOf(unscaled, scale);
  }

  private static byte[] numericBytes(BigDecimal value) {
    BigDecimal plain = value.scale() < 0 ? value.setScale(0) : value;
    byte[] digits = plain.unscaledValue().toByteArray();
    return new ByteWriter(digits.length + 2)
        .writeByte(plain.scale() >> 8)
        .writeByte(plain.scale())
        .write(digits)
        .toArray();
  }

  private static List<@Nullable Object> array(SqlType element, ByteReader in) {
    int count = in.readVarInt();
    Budget.checkElements(count);
    ColumnBuilder builder = ColumnBuilder.of(element, count);
    for (int i = 0; i < count; i++) {
      RowCodec.readValue(in, builder);
    }
    Column column = builder.build();
    List<@Nullable Object> elements = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      elements.add(get(element, column, i));
    }
    return elements;
  }

  private static byte[] arrayBytes(SqlType element, List<?> elements) {
    ColumnBuilder builder = ColumnBuilder.of(element, elements.size());
    for (Object value : elements) {
      append(element, builder, value);
      Budget.checkRow("an array", builder.bytes());
    }
    Column column = builder.build();
    ByteWriter out = new ByteWriter().writeVarLong(elements.size());
    for (int i = 0; i < elements.size(); i++) {
      RowCodec.writeValue(column, i, out);
    }
    return out.toArray();
  }
}
