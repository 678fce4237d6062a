package sluice.engine.aggregate;

import sluice.values.column.Batch;

/** An accumulator that skips the rows in which one column, its gate, is NULL. */
abstract class GatedAccumulator implements Accumulator {
  /** The gate of a call that takes every row. */
  static final int NO_GATE = -1;

  final int gate;

  GatedAccumulator(int gate) {
    this.gate = gate;
  }

  /** Adds a row that passed the gate if the sign is 1, and takes it out if the sign is -1. */
  abstract void change(Batch inputs, int row, int group, int sign);

  boolean isRetractable() {
    return true;
  }

  @Override
  public void add(Batch inputs, int[] groups, int from, int to) {
    for (int row = from; row < to; row++) {
      add(inputs, row, groups[row]);
    }
  }

  @Override
  public final void add(Batch inputs, int row, int group) {
    if (passes(inputs, row)) {
      change(inputs, row, group, 1);
    }
  }

  @Override
  public final void remove(Batch inputs, int row, int group) {
    if (!isRetractable()) {
      throw new IllegalStateException("the accumulator is not retractable");
    }
    if (passes(inputs, row)) {
      change(inputs, row, group, -1);
    }
  }

  private boolean passes(Batch inputs, int row) {
    return gate == NO_GATE || !inputs.column(gate).isNull(row);
  }
}
