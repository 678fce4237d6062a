package sluice.engine.plain;

import sluice.values.column.BatchSource;

/** An operator that is ready to run. It belongs to one query, and so to one thread at a time. */
interface Step {
  BatchSource open(Scope scope);
}
