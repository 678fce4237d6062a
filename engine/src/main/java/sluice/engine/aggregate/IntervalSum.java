package sluice.engine.aggregate;

import static java.util.Objects.requireNonNull;

import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.type.Interval;
import sluice.values.type.Intervals;
import sluice.values.type.SqlType;

/** {@code sum} and {@code avg} of intervals: a count, months, days and 128-bit microseconds. */
final class IntervalSum extends WordAccumulator {
  private static final int WIDTH = 5;
  private static final int MONTHS = 1;
  private static final int DAYS = 2;
  private static final int MICROS = 3;

  private final boolean average;

  IntervalSum(int column, boolean average) {
    super(column, WIDTH);
    this.average = average;
  }

  @Override
  void change(Batch inputs, int row, int group, int sign) {
    Interval span =
        (Interval) requireNonNull(Values.get(SqlType.INTERVAL, inputs.column(gate), row));
    int at = group * WIDTH;
    words[at] += sign;
    words[at + MONTHS] += (long) sign * span.months();
    words[at + DAYS] += (long) sign * span.days();
    changeWide(at + MICROS, span.micros(), sign);
  }

  @Override
  public void merge(int group, Accumulator other, int otherGroup) {
    long[] theirs = ((IntervalSum) other).words;
    int from = otherGroup * WIDTH;
    for (int word = 0; word < MICROS; word++) {
      words[group * WIDTH + word] += theirs[from + word];
    }
    addWide(group * WIDTH + MICROS, theirs[from + MICROS], theirs[from + MICROS + 1]);
  }

  @Override
  public void result(int group, ColumnBuilder into) {
    int at = group * WIDTH;
    if (words[at] == 0) {
      into.appendNull();
      return;
    }
    if (!fitsLong(at + MICROS)) {
      throw Intervals.outOfRange();
    }
    Interval sum = Intervals.of(words[at + MONTHS], words[at + DAYS], words[at + MICROS]);
    Values.append(SqlType.INTERVAL, into, average ? Intervals.divide(sum, words[at]) : sum);
  }
}
