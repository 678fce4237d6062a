package sluice.engine.aggregate;

import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;

/** {@code bool_and} and {@code bool_or}, from the numbers of false and of true values. */
final class BooleanCounts extends WordAccumulator {
  private final boolean all;

  BooleanCounts(int column, boolean all) {
    super(column, 2);
    this.all = all;
  }

  @Override
  void change(Batch inputs, int row, int group, int sign) {
    words[group * 2 + (int) inputs.longs(gate).get(row)] += sign;
  }

  @Override
  public void merge(int group, Accumulator other, int otherGroup) {
    long[] theirs = ((BooleanCounts) other).words;
    words[group * 2] += theirs[otherGroup * 2];
    words[group * 2 + 1] += theirs[otherGroup * 2 + 1];
  }

  @Override
  public void result(int group, ColumnBuilder into) {
    boolean anyFalse = words[group * 2] > 0;
    boolean anyTrue = words[group * 2 + 1] > 0;
    if (anyFalse || anyTrue) {
      ((LongColumn.Builder) into).append((all ? !anyFalse : anyTrue) ? 1 : 0);
    } else {
      into.appendNull();
    }
  }
}
