package sluice.engine.aggregate;

import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * Sums, averages and spreads of floats, rounded after each row as Postgres rounds them. A group has
 * a count, a sum, the squared distances from the mean (by Youngs and Cramer), and a mark that
 * finite values have overflowed.
 */
final class FloatMoments extends WordAccumulator {
  private static final int WIDTH = 4;
  private static final int SUM = 1;
  private static final int SQUARES = 2;
  private static final int OVERFLOWED = 3;

  private final AggregateFunction function;
  private final boolean single;
  private final boolean spread;

  FloatMoments(int column, SqlType type, AggregateFunction function) {
    super(column, WIDTH);
    this.function = function;
    single = function == AggregateFunction.SUM && type.kind() == Kind.REAL;
    spread = function.isSpread();
  }

  static SqlException overflow() {
    return new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "value out of range: overflow");
  }

  @Override
  boolean isRetractable() {
    return false;
  }

  @Override
  void change(Batch inputs, int row, int group, int sign) {
    int at = group * WIDTH;
    double value = Double.longBitsToDouble(inputs.longs(gate).get(row));
    long count = ++words[at];
    double sum = accumulate(at, SUM, value, count == 1 && function == AggregateFunction.SUM);
    if (spread && !Double.isFinite(sum)) {
      set(at + SQUARES, Double.NaN);
    } else if (spread && count > 1) {
      double distance = value * count - sum;
      addSquares(at, distance * distance / (count * (count - 1.0)));
    }
  }

  @Override
  public void merge(int group, Accumulator other, int otherGroup) {
    FloatMoments theirs = (FloatMoments) other;
    int at = group * WIDTH;
    int from = otherGroup * WIDTH;
    double ours = words[at];
    double added = theirs.words[from];
    if (ours == 0) {
      System.arraycopy(theirs.words, from, words, at, WIDTH);
    } else if (added > 0) {
      double distance = get(at + SUM) / ours - theirs.get(from + SUM) / added;
      words[at] += theirs.words[from];
      words[at + OVERFLOWED] |= theirs.words[from + OVERFLOWED];
      if (!Double.isFinite(accumulate(at, SUM, theirs.get(from + SUM), false))) {
        set(at + SQUARES, Double.NaN);
      } else if (spread) {
        addSquares(
            at, theirs.get(from + SQUARES) + ours * added * distance * distance / (ours + added));
      }
    }
  }

  @Override
  public void result(int group, ColumnBuilder into) {
    int at = group * WIDTH;
    long divisor = function.isSample() ? words[at] - 1 : words[at];
    if (words[at + OVERFLOWED] != 0) {
      throw overflow();
    }
    if (divisor <= 0) {
      into.appendNull();
      return;
    }
    double value =
        function == AggregateFunction.SUM
            ? get(at + SUM)
            : get(at + (spread ? SQUARES : SUM)) / divisor;
    ((LongColumn.Builder) into)
        .append(Double.doubleToLongBits(function.isDeviation() ? Math.sqrt(value) : value));
  }

  @Override
  public void write(int group, ByteWriter out) {
    int at = group * WIDTH;
    out.writeVarLong(words[at] << 1 | words[at + OVERFLOWED]).writeLong(words[at + SUM]);
    if (spread) {
      out.writeLong(words[at + SQUARES]);
    }
  }

  @Override
  public void read(int group, ByteReader in) {
    int at = group * WIDTH;
    long head = in.readVarLong();
    words[at] = head >>> 1;
    words[at + OVERFLOWED] = head & 1;
    words[at + SUM] = in.readLong();
    words[at + SQUARES] = spread ? in.readLong() : 0;
  }

  private void addSquares(int at, double squares) {
    if (Double.isInfinite(squares)) {
      words[at + OVERFLOWED] = 1;
    }
    accumulate(at, SQUARES, squares, false);
  }

  /** A sum starts from its first value and not from 0, which would lose the sign of -0. */
  private double accumulate(int at, int word, double value, boolean first) {
    double before = get(at + word);
    double sum = first ? value : single ? (float) before + (float) value : before + value;
    if (Double.isInfinite(sum) && Double.isFinite(before) && Double.isFinite(value)) {
      words[at + OVERFLOWED] = 1;
    }
    set(at + word, sum);
    return sum;
  }

  private double get(int at) {
    return Double.longBitsToDouble(words[at]);
  }

  private void set(int at, double value) {
    words[at] = Double.doubleToLongBits(value);
  }
}
