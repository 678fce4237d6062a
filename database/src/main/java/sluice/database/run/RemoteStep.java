package sluice.database.run;

import java.util.Set;
import java.util.function.BiConsumer;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.transaction.Transactions;
import sluice.engine.continuous.runtime.Host;
import sluice.engine.plugin.FunctionCalls;
import sluice.storage.Commit;
import sluice.values.expression.Environment;

/** Commits rows that a query has made elsewhere. To the queries here they are a client's commit. */
public final class RemoteStep {
  private RemoteStep() {}

  /** The work writes rows to the host, and whatever goes with them to the commit. */
  public static void commit(
      Transactions shared,
      QueryDefinition query,
      Environment environment,
      BiConsumer<Host, Commit> work) {
    Catalog catalog = shared.catalogs().current();
    Set<Long> written = query.plan().writes();
    try (Hold hold = shared.scheduler().holdWriters(written)) {
      hold.await(environment);
    }
    StepOutputs outputs =
        new StepOutputs(
            shared.store(),
            query,
            shared.batchRows(),
            new FunctionCalls(catalog.functions().plugins()));
    long number =
        shared
            .latches()
            .holding(
                written.stream().filter(id -> !catalog.relation(id).isStream()).toList(),
                () -> {
                  try (Commit commit = shared.store().begin()) {
                    outputs.begin(new StepOutputs.Step(commit, catalog, false));
                    outputs.causedBy(null);
                    work.accept(outputs, commit);
                    outputs.finish();
                    return commit.publish(shared.clock().getAsLong());
                  }
                });
    shared.scheduler().wake();
    shared.store().awaitDurable(number);
  }
}
