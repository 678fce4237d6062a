package sluice.engine.continuous.runtime;

import java.util.List;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.plugin.FunctionCalls;
import sluice.values.bytes.StateStore;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.memory.Budget;

/**
 * What a query needs from the system that runs it. Everything written in one step is committed
 * together.
 */
public interface Host {
  /** A relation as it is now; it may have gained columns since the query was created. */
  Relation relation(long id);

  /** The state of the operator with this number. Reads see what earlier steps committed. */
  StateStore state(int operator);

  /** How much a cache of state may grow within one batch before it spills to its store. */
  default long cacheGrowth() {
    return Budget.BUFFER / 2;
  }

  /** An empty store for rows that an operator holds until the end of the batch. */
  default StateStore scratch() {
    return new CachedState(StateStore.EMPTY, true, Long.MAX_VALUE / 2);
  }

  /** Whether it tells the pipeline where each commit ends, when an operator waits for that. */
  default boolean announcesCommits() {
    return false;
  }

  /** The way to users' functions. */
  default FunctionCalls functions() {
    throw SqlException.unsupported("a Java function here", "Call it in a query.");
  }

  /**
   * Takes the primary keys of rows that are about to be appended to a table, and returns the rows
   * whose key is in use.
   */
  List<Failure> claim(Relation table, Batch rows);

  /**
   * Writes whole rows. If {@code updates} is set they are versions of a result, and replace those
   * with the same key.
   */
  void write(Relation relation, Changes changes, boolean updates);
}
