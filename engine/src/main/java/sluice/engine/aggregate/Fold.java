package sluice.engine.aggregate;

import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;

/** Makes one value of a group's rows, all at once. */
interface Fold {
  /** Appends the result for one or more rows of arguments, or throws and appends nothing. */
  void apply(Batch arguments, ColumnBuilder into);
}
