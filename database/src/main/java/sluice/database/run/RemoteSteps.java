package sluice.database.run;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.concurrent.Latches;
import sluice.engine.continuous.runtime.Host;
import sluice.engine.plugin.FunctionCalls;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.values.expression.Environment;
import sluice.values.memory.Budget;

/** Commits rows that a query has made elsewhere. To the queries here they are a client's commit. */
public final class RemoteSteps {
  private final Store store;
  private final Scheduler scheduler;
  private final Latches latches;
  private final LongSupplier clock;
  private final int batchRows;

  /** The clock gives microseconds since 1970. */
  public RemoteSteps(
      Store store, Scheduler scheduler, Latches latches, LongSupplier clock, int batchRows) {
    this.store = store;
    this.scheduler = scheduler;
    this.latches = latches;
    this.clock = clock;
    this.batchRows = batchRows;
  }

  /** The rows that local queries owe the same relations for earlier commits come first. */
  public void awaitWriters(QueryDefinition query, Environment environment) {
    scheduler.awaitWriters(query.plan().writes(), environment);
  }

  /** The work writes rows to the host, and whatever goes with them to the commit. */
  public void commit(
      Catalog catalog,
      QueryDefinition query,
      Environment environment,
      BiConsumer<Host, Commit> work) {

    List<Long> tables =
        query.plan().writes().stream().filter(id -> !catalog.relation(id).isStream()).toList();
    StepOutputs outputs =
        new StepOutputs(
            store,
            query,
            batchRows,
            Budget.BUFFER,
            new FunctionCalls(catalog.functions().plugins()));
    long number;
    try (Latches.Latch latch = latches.acquire(tables, List.of(), environment::checkCancelled);
        Commit commit = store.begin()) {
      outputs.begin(new StepOutputs.Step(commit, catalog, false));
      outputs.causedBy(null);
      work.accept(outputs, commit);
      outputs.finish();
      number = commit.publish(clock.getAsLong());
    }
    scheduler.wake();
    store.awaitDurable(number);
  }
}
