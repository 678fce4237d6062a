package sluice.values.format;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Timestamps;
import sluice.values.type.Types;

/** Postgres's binary form of every type. */
public final class BinaryFormat {
  private static final long EPOCH_MICROS = Timestamps.POSTGRES_EPOCH_DAY * Timestamps.DAY;
  private static final int JSONB_VERSION = 1;

  private BinaryFormat() {}

  public static ValueReader reader(SqlType type) {
    Kind kind = type.kind();
    if (type.isLong() && kind != Kind.NUMERIC) {
      return (source, from, to, into) -> {
        requireLength(to - from, kind.length());
        long bits = source[from];
        for (int at = from + 1; at < to; at++) {
          bits = bits << 8 | source[at] & 0xff;
        }
        ((LongColumn.Builder) into).append(decode(type, bits));
      };
    }
    ValueReader text = TextFormat.reader(type, Formats.CANONICAL);
    return switch (kind) {
      case NUMERIC ->
          (source, from, to, into) ->
              Values.append(
                  type,
                  into,
                  Numerics.fit(NumericBinary.read(new ByteReader(source, from, to)), type));
      case BYTEA ->
          (source, from, to, into) -> ((BytesColumn.Builder) into).append(source, from, to);
      case UUID, INTERVAL ->
          (source, from, to, into) -> {
            requireLength(to - from, kind.length());
            ByteReader in = new ByteReader(source, from, to);
            long first = in.readLong();
            long second = in.readLong();
            Values.append(
                type,
                into,
                kind == Kind.UUID
                    ? new UUID(first, second)
                    : Intervals.fit(new Interval((int) second, (int) (second >> 32), first), type));
          };
      case JSONB ->
          (source, from, to, into) -> {
            if (from == to || source[from] != JSONB_VERSION) {
              throw invalid("unsupported jsonb version number");
            }
            text.read(source, from + 1, to, into);
          };
      case INTERNAL_CHAR ->
          (source, from, to, into) ->
              text.read(source, from, to > from && source[from] == 0 ? from : to, into);
      case ARRAY -> arrayReader(type);
      default -> text;
    };
  }

  public static ValueWriter writer(SqlType type) {
    Kind kind = type.kind();
    if (type.isLong() && kind != Kind.NUMERIC) {
      return (column, row, out) -> {
        long bits = encode(kind, TextFormat.longAt(column, row));
        for (int shift = kind.length() * 8 - 8; shift >= 0; shift -= 8) {
          out.writeByte((int) (bits >> shift));
        }
      };
    }
    return switch (kind) {
      case NUMERIC ->
          (column, row, out) ->
              NumericBinary.write((BigDecimal) requireNonNull(Values.get(type, column, row)), out);
      case INTERVAL ->
          (column, row, out) -> {
            Interval span = (Interval) requireNonNull(Values.get(type, column, row));
            out.writeLong(span.micros()).writeInt(span.days()).writeInt(span.months());
          };
      case JSONB ->
          (column, row, out) -> TextFormat.copy(column, row, out.writeByte(JSONB_VERSION));
      case INTERNAL_CHAR ->
          (column, row, out) -> {
            BytesColumn bytes = (BytesColumn) column;
            out.writeByte(bytes.start(row) == bytes.end(row) ? 0 : bytes.data()[bytes.start(row)]);
          };
      case ARRAY -> arrayWriter(type);
      default -> TextFormat::copy;
    };
  }

  static void requireLength(int length, int wanted) {
    requireAtLeast(length, wanted);
    if (length > wanted) {
      throw invalid("incorrect binary data format");
    }
  }

  static void requireAtLeast(int length, int wanted) {
    if (length < wanted) {
      throw new SqlException(SqlState.PROTOCOL_VIOLATION, "insufficient data left in message");
    }
  }

  static SqlException invalid(String message) {
    return new SqlException(SqlState.INVALID_BINARY_REPRESENTATION, message);
  }

  private static long decode(SqlType type, long bits) {
    return switch (type.kind()) {
      case BOOLEAN -> bits == 0 ? 0 : 1;
      case SMALLINT, INTEGER, BIGINT -> bits;
      case REAL -> Double.doubleToLongBits(Float.intBitsToFloat((int) bits));
      case DOUBLE -> Double.doubleToLongBits(Double.longBitsToDouble(bits));
      case DATE -> {
        if (bits == Integer.MAX_VALUE || bits == Integer.MIN_VALUE) {
          yield bits > 0 ? Timestamps.INFINITY : Timestamps.MINUS_INFINITY;
        }
        yield Timestamps.checkDate(bits + Timestamps.POSTGRES_EPOCH_DAY);
      }
      case TIME -> {
        if (bits < 0 || bits > Timestamps.DAY) {
          throw new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "time out of range");
        }
        yield Timestamps.fit(bits, type);
      }
      case TIMESTAMP, TIMESTAMPTZ ->
          Timestamps.isFinite(bits)
              ? Timestamps.fit(Timestamps.check(bits + EPOCH_MICROS), type)
              : bits;
      default -> bits & 0xffff_ffffL;
    };
  }

  private static long encode(Kind kind, long value) {
    return switch (kind) {
      case REAL -> Float.floatToIntBits((float) Double.longBitsToDouble(value));
      case DATE -> Timestamps.isFinite(value) ? value - Timestamps.POSTGRES_EPOCH_DAY : value >> 32;
      case TIMESTAMP, TIMESTAMPTZ -> Timestamps.isFinite(value) ? value - EPOCH_MICROS : value;
      default -> value;
    };
  }

  private static ValueReader arrayReader(SqlType type) {
    SqlType element = Types.element(type);
    ValueReader elements = reader(element);
    return (source, from, to, into) -> {
      ByteReader in = new ByteReader(source, from, to);
      int count = readArrayHeader(in, element);
      ColumnBuilder builder = ColumnBuilder.of(element, count);
      for (int i = 0; i < count; i++) {
        int length = readInt(in);
        if (length < -1 || length > in.remaining()) {
          throw invalid("insufficient data left in message");
        }
        if (length == -1) {
          builder.appendNull();
        } else {
          elements.read(source, in.skip(length), in.position(), builder);
        }
      }
      requireLength(in.remaining(), 0);
      Column column = builder.build();
      List<@Nullable Object> values = new ArrayList<>(count);
      for (int i = 0; i < count; i++) {
        values.add(Values.get(element, column, i));
      }
      Values.append(type, into, values);
    };
  }

  /** Returns the number of elements. */
  private static int readArrayHeader(ByteReader in, SqlType element) {
    int dimensions = readInt(in);
    int flags = readInt(in);
    int oid = readInt(in);
    if (dimensions < 0 || (flags & ~1) != 0) {
      throw invalid("invalid array header");
    }
    if (dimensions > 1) {
      throw ArrayText.multidimensional();
    }
    if (oid != element.oid()) {
      throw new SqlException(
          SqlState.DATATYPE_MISMATCH,
          "binary data has array element type " + oid + " instead of expected " + element.oid());
    }
    if (dimensions == 0) {
      return 0;
    }
    int count = readInt(in);
    if (readInt(in) != 1 && count != 0) {
      throw ArrayText.lowerBound();
    }
    if (count < 0 || count > in.remaining() / Integer.BYTES) {
      throw invalid("insufficient data left in message");
    }
    return count;
  }

  private static ValueWriter arrayWriter(SqlType type) {
    SqlType element = Types.element(type);
    ValueWriter elements = writer(element);
    return (column, row, out) -> {
      List<?> values = (List<?>) requireNonNull(Values.get(type, column, row));
      out.writeInt(values.isEmpty() ? 0 : 1)
          .writeInt(values.stream().anyMatch(Objects::isNull) ? 1 : 0)
          .writeInt(element.oid());
      if (!values.isEmpty()) {
        out.writeInt(values.size()).writeInt(1);
      }
      ByteWriter one = new ByteWriter();
      for (Object value : values) {
        if (value == null) {
          out.writeInt(-1);
        } else {
          elements.write(Values.repeat(element, value, 1), 0, one.clear());
          out.writeInt(one.size()).write(one.array(), 0, one.size());
        }
      }
    };
  }

  private static int readInt(ByteReader in) {
    requireAtLeast(in.remaining(), Integer.BYTES);
    return in.readInt();
  }
}
