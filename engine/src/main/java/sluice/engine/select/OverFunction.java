package sluice.engine.select;

import sluice.engine.aggregate.Aggregates;
import sluice.engine.column.Batch;
import sluice.engine.column.Column;
import sluice.engine.plan.OverCall;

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
