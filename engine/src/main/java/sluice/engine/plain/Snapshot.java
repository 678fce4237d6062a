package sluice.engine.plain;

import sluice.values.column.BatchSource;
import sluice.values.expression.Environment;
import sluice.values.plan.Plan;

/** The stored rows that a plain query reads. */
public interface Snapshot {
  /**
   * Reads a relation. It may be asked for the same scan many times, with other parameters in the
   * environment.
   */
  BatchSource scan(Plan.Scan scan, Environment environment);
}
