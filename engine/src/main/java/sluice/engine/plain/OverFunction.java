package sluice.engine.plain;

import sluice.engine.aggregate.Aggregates;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.plan.OverCall;

/** A window function or an aggregate, computed for every one of the sorted rows. */
interface OverFunction {
  /** The share is for what the function holds while it works. */
  Column compute(Batch rows, Ordering ordering, Frames frames, Memory.Share share, Scope scope);

  static OverFunction of(OverCall over) {
    return Aggregates.isWindowFunction(over.call().function())
        ? new PlaceFunction(over.call())
        : new FramedAggregate(over);
  }
}
