package sluice.engine.aggregate;

import java.math.BigDecimal;
import sluice.values.column.Batch;
import sluice.values.column.BytesColumn;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.column.Values;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;

/** {@code sum} and {@code avg} of integers and narrow numerics: a count, then a 128-bit sum. */
final class WholeSum extends WordAccumulator {
  private static final int WIDTH = 3;

  private final int scale;
  private final boolean average;

  WholeSum(int column, SqlType type, boolean average) {
    super(column, WIDTH);
    this.scale = type.scale();
    this.average = average;
  }

  @Override
  public void add(Batch inputs, int[] groups, int from, int to) {
    LongColumn column = inputs.longs(gate);
    long[] values = column.values();
    for (int row = from; row < to; row++) {
      if (!column.isNull(row)) {
        int at = groups[row] * WIDTH;
        words[at]++;
        addWide(at + 1, values[row], values[row] >> 63);
      }
    }
  }

  @Override
  void change(Batch inputs, int row, int group, int sign) {
    words[group * WIDTH] += sign;
    changeWide(group * WIDTH + 1, inputs.longs(gate).get(row), sign);
  }

  @Override
  public void merge(int group, Accumulator other, int otherGroup) {
    long[] theirs = ((WholeSum) other).words;
    int from = otherGroup * WIDTH;
    words[group * WIDTH] += theirs[from];
    addWide(group * WIDTH + 1, theirs[from + 1], theirs[from + 2]);
  }

  @Override
  public void result(int group, ColumnBuilder into) {
    long count = words[group * WIDTH];
    int sum = group * WIDTH + 1;
    if (count == 0) {
      into.appendNull();
    } else if (average) {
      Values.append(
          SqlType.NUMERIC,
          into,
          DecimalStatistics.average(new BigDecimal(wide(sum), scale), count));
    } else if (into instanceof LongColumn.Builder bigints) {
      if (!fitsLong(sum)) {
        throw Numerics.outOfRange(Kind.BIGINT);
      }
      bigints.append(words[sum]);
    } else if (fitsLong(sum)) {
      Values.appendNumeric((BytesColumn.Builder) into, words[sum], scale);
    } else {
      Values.append(SqlType.NUMERIC, into, new BigDecimal(wide(sum), scale));
    }
  }
}
