package sluice.engine.aggregate;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.column.RowCodec;
import sluice.values.column.Values;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * {@code min} and {@code max} without retraction. Of equal values the last wins, as in Postgres.
 */
final class Extreme {
  private Extreme() {}

  static Accumulator of(int column, SqlType type, boolean greatest) {
    return type.isLong()
        ? new OfLongs(column, type, greatest)
        : new OfBytes(column, type, greatest);
  }

  /** Appends the only value of a column as a result, whose type has no modifiers. */
  static void append(SqlType type, Column value, ColumnBuilder into) {
    if (value instanceof LongColumn longs) {
      append(type, longs.get(0), into);
    } else {
      into.appendFrom(value, 0);
    }
  }

  private static void append(SqlType type, long value, ColumnBuilder into) {
    if (into instanceof BytesColumn.Builder numerics) {
      Values.appendNumeric(numerics, value, type.scale());
    } else {
      ((LongColumn.Builder) into).append(value);
    }
  }

  /** A group is 1 if it has a value, then the value. */
  private static final class OfLongs extends WordAccumulator {
    private final SqlType type;
    private final boolean greatest;
    private final boolean floating;

    OfLongs(int column, SqlType type, boolean greatest) {
      super(column, 2);
      this.type = type;
      this.greatest = greatest;
      floating = !KeyCodec.isExact(type);
    }

    @Override
    boolean isRetractable() {
      return false;
    }

    @Override
    public void add(Batch inputs, int[] groups, int from, int to) {
      LongColumn column = inputs.longs(gate);
      for (int row = from; row < to; row++) {
        if (!column.isNull(row)) {
          offer(groups[row] * 2, column.get(row));
        }
      }
    }

    @Override
    void change(Batch inputs, int row, int group, int sign) {
      offer(group * 2, inputs.longs(gate).get(row));
    }

    @Override
    public void merge(int group, Accumulator other, int otherGroup) {
      long[] theirs = ((OfLongs) other).words;
      if (theirs[otherGroup * 2] != 0) {
        offer(group * 2, theirs[otherGroup * 2 + 1]);
      }
    }

    @Override
    public void result(int group, ColumnBuilder into) {
      if (words[group * 2] == 0) {
        into.appendNull();
      } else {
        append(type, words[group * 2 + 1], into);
      }
    }

    private void offer(int at, long value) {
      long offered = floating ? KeyCodec.floatOrder(value) : value;
      long held = floating ? KeyCodec.floatOrder(words[at + 1]) : words[at + 1];
      if (words[at] == 0 || (greatest ? offered >= held : offered <= held)) {
        words[at] = 1;
        words[at + 1] = value;
      }
    }
  }

  /** A value and the key by which it is compared, which for text is the value itself. */
  private static final class Best {
    byte @Nullable [] key;
    byte[] value = {};
  }

  private static final class OfBytes extends ObjectAccumulator<Best> {
    private final SqlType type;
    private final boolean greatest;
    private final ByteWriter key = new ByteWriter();

    OfBytes(int column, SqlType type, boolean greatest) {
      super(column);
      this.type = type;
      this.greatest = greatest;
    }

    @Override
    boolean isRetractable() {
      return false;
    }

    @Override
    Best newState() {
      return new Best();
    }

    @Override
    boolean isEmpty(Best best) {
      return best.key == null;
    }

    @Override
    long bytesOf(Best best) {
      return 64L + 2L * best.value.length;
    }

    @Override
    void changeState(Best best, Batch inputs, int row, int sign) {
      offer(best, (BytesColumn) inputs.column(gate), row);
    }

    @Override
    void mergeState(Best best, Best added) {
      if (!isEmpty(added)) {
        offer(best, column(added), 0);
      }
    }

    @Override
    void stateResult(Best best, ColumnBuilder into) {
      if (isEmpty(best)) {
        into.appendNull();
      } else {
        ((BytesColumn.Builder) into).append(best.value);
      }
    }

    @Override
    void writeState(Best best, ByteWriter out) {
      RowCodec.writeValue(column(best), 0, out);
    }

    @Override
    void readState(Best best, ByteReader in) {
      BytesColumn.Builder value = new BytesColumn.Builder(1);
      RowCodec.readValue(in, value);
      BytesColumn column = value.build();
      if (!column.isNull(0)) {
        offer(best, column, 0);
      }
    }

    private BytesColumn column(Best best) {
      return new BytesColumn(
          best.value, new int[] {0, best.value.length}, 1, isEmpty(best) ? new long[] {1} : null);
    }

    private void offer(Best best, BytesColumn column, int row) {
      boolean plain = type.kind() == Kind.TEXT || type.kind() == Kind.VARCHAR;
      if (plain) {
        key.clear().write(column.data(), column.start(row), column.end(row));
      } else {
        KeyCodec.writeValue(type, column, row, key.clear());
      }
      byte[] held = best.key;
      int order =
          held == null
              ? 0
              : Arrays.compareUnsigned(key.array(), 0, key.size(), held, 0, held.length);
      if (held == null || (order == 0 ? !plain : order > 0 == greatest)) {
        best.value = Arrays.copyOfRange(column.data(), column.start(row), column.end(row));
        best.key = plain ? best.value : key.toArray();
      }
    }
  }
}
