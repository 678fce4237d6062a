package sluice.database.run;

import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.engine.continuous.runtime.Host;
import sluice.engine.plugin.FunctionCalls;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.values.expression.Environment;

/** Commits rows that a query has made elsewhere. To the queries here they are a client's commit. */
public final class RemoteSteps {
  private final Store store;
  private final Scheduler scheduler;
  private final TableLatches latches;
  private final LongSupplier clock;
  private final int batchRows;

  /** The clock gives microseconds since 1970. */
  public RemoteSteps(
      Store store, Scheduler scheduler, TableLatches latches, LongSupplier clock, int batchRows) {
    this.store = store;
    this.scheduler = scheduler;
    this.latches = latches;
    this.clock = clock;
    this.batchRows = batchRows;
  }

  /** The work writes rows to the host, and whatever goes with them to the commit. */
  public void commit(
      Catalog catalog,
      QueryDefinition query,
      Environment environment,
      BiConsumer<Host, Commit> work) {

    Set<Long> written = query.plan().writes();
    try (Barrier barrier = scheduler.barrierForWriters(written)) {
      barrier.await(environment);
    }
    StepOutputs outputs =
        new StepOutputs(store, query, batchRows, new FunctionCalls(catalog.functions().plugins()));
    long number =
        latches.holding(
            written.stream().filter(id -> !catalog.relation(id).isStream()).toList(),
            () -> {
              try (Commit commit = store.begin()) {
                outputs.begin(new StepOutputs.Step(commit, catalog, false));
                outputs.causedBy(null);
                work.accept(outputs, commit);
                outputs.finish();
                return commit.publish(clock.getAsLong());
              }
            });
    scheduler.wake();
    store.awaitDurable(number);
  }
}
