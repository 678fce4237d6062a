package sluice.engine.aggregate;

/** An accumulator that holds on to a group's values, in memory and in one stored value. */
abstract class HoldingAccumulator<S> extends ObjectAccumulator<S> {
  HoldingAccumulator(int gate) {
    super(gate);
  }

  /** The size of the values in bytes. It depends on them alone, and not on their history. */
  abstract long weigh(S state);

  abstract void copyState(S state, LargeGroup into);

  final long weight(int group) {
    S state = find(group);
    return state == null ? 0 : weigh(state);
  }

  final void copy(int group, LargeGroup into) {
    S state = find(group);
    if (state != null) {
      copyState(state, into);
    }
  }
}
