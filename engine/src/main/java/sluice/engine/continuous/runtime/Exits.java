package sluice.engine.continuous.runtime;

import java.util.List;
import sluice.engine.continuous.plan.Dataflow;
import sluice.values.column.Selection;
import sluice.values.expression.Failure;

/** The ways in which a row leaves an operator without reaching the next one. */
public interface Exits {
  /** Sends rows to the {@code error} clause, or else to the dead letters, and returns them. */
  Selection fail(Chunk chunk, List<Failure> failures);

  /** What takes the rows of a clause such as {@code duplicate} or {@code unmatched}. */
  Operator side(Dataflow.Side clause);
}
