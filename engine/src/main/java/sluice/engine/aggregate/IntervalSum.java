package sluice.engine.aggregate;

import static java.util.Objects.requireNonNull;

import sluice.engine.column.Batch;
import sluice.engine.column.ColumnBuilder;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;
import sluice.engine.type.Interval;
import sluice.engine.type.SqlType;
import sluice.engine.type.Values;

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
    long months = words[at + MONTHS];
    long days = words[at + DAYS];
    if (months != (int) months || days != (int) days || !fitsLong(at + MICROS)) {
      throw new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "interval out of range");
    }
    Interval sum = new Interval((int) months, (int) days, words[at + MICROS]);
    Values.append(SqlType.INTERVAL, into, average ? divide(sum, words[at]) : sum);
  }

  /** What is left of the months spills into days, and what is left of the days into the time. */
  private static Interval divide(Interval sum, long count) {
    double spilledDays = Math.rint(sum.months() % count * 30e6 / count) / 1e6;
    double fraction = (double) (sum.days() % count) / count + spilledDays % 1;
    long days = sum.days() / count + (long) spilledDays + (long) fraction;
    double micros = Math.rint(fraction % 1 * Interval.MICROS_PER_DAY);
    return new Interval(
        (int) (sum.months() / count),
        (int) days,
        (long) Math.rint((double) sum.micros() / count + micros));
  }
}
