package sluice.engine.select;

import sluice.engine.column.BatchSource;
import sluice.engine.expression.Environment;
import sluice.engine.plan.Plan;

/** The stored rows that a plain query reads. */
public interface Snapshot {
  /**
   * Reads a relation. It may be asked for the same scan many times, with other parameters in the
   * environment.
   */
  BatchSource scan(Plan.Scan scan, Environment environment);
}
