package sluice.engine.aggregate;

import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;

/** {@code count}. */
final class Count extends WordAccumulator {
  Count(int gate) {
    super(gate, 1);
  }

  @Override
  public void add(Batch inputs, int[] groups, int from, int to) {
    if (gate != NO_GATE && inputs.column(gate).nulls() != null) {
      super.add(inputs, groups, from, to);
      return;
    }
    long[] counts = words;
    for (int row = from; row < to; row++) {
      counts[groups[row]]++;
    }
  }

  @Override
  void change(Batch inputs, int row, int group, int sign) {
    words[group] += sign;
  }

  @Override
  public void merge(int group, Accumulator other, int otherGroup) {
    words[group] += ((Count) other).words[otherGroup];
  }

  @Override
  public void result(int group, ColumnBuilder into) {
    ((LongColumn.Builder) into).append(words[group]);
  }
}
