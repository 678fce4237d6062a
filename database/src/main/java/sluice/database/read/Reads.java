package sluice.database.read;

import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.ConnectorRegistry;
import sluice.database.access.Rights;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.request.Request;
import sluice.database.run.Barrier;
import sluice.database.run.Scheduler;
import sluice.database.transaction.Transaction;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.engine.plain.MemoryPool;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;

/** Opens snapshots that honour "read your writes", and runs plans on them. */
public final class Reads {
  /** How long a status table waits for the queries before it shows them as they are. */
  private static final long STATUS_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Store store;
  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final SystemScans systemTables;
  private final MemoryPool memory;
  private final SmallEntries smallEntries = new SmallEntries();

  public Reads(
      Store store,
      CatalogStore catalogs,
      Scheduler scheduler,
      SystemScans systemTables,
      MemoryPool memory) {
    this.store = store;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.systemTables = systemTables;
    this.memory = memory;
  }

  /** Runs a plan on a snapshot of its own, which is let go when the rows are closed. */
  public BatchSource select(Plan plan, Request request) {
    ReadView view = open(Plans.relations(plan), request.transaction(), request.environment());
    try {
      if (view.behind() != null) {
        request.notice(
            "tables that queries write may lack the latest rows, because " + view.behind());
      }
      BatchSource rows = view.run(plan);
      return new BatchSource() {
        @Override
        public @Nullable Batch next() {
          return rows.next();
        }

        @Override
        public void close() {
          try (view) {
            rows.close();
          }
        }
      };
    } catch (RuntimeException failure) {
      view.close();
      throw failure;
    }
  }

  /**
   * A view of some relations after the last commit, with all its effects on them and none of a
   * later one's, and with a transaction's own writes.
   */
  public ReadView open(
      Set<Long> relations, @Nullable Transaction transaction, Environment environment) {
    Catalog catalog = catalogs.current();
    ReadView view =
        new ReadView(catalog, transaction, environment, memory, systemTables, smallEntries);
    if (relations.isEmpty()) {
      return view;
    }
    relations.forEach(id -> requireStored(catalog.relation(id)));
    Set<Long> awaited = relations.stream().filter(scheduler::feeds).collect(Collectors.toSet());
    boolean status = relations.stream().anyMatch(systemTables::reportsStatus);
    boolean ledger = relations.stream().anyMatch(systemTables::needsQueriesCaughtUp);
    try {
      if (!awaited.isEmpty() || status || ledger) {
        openAfterQueries(
            view,
            awaited,
            status || ledger || relations.contains(DeadLetters.STREAM.id())
                ? reportedOn(catalog, environment)
                : query -> false,
            ledger || !awaited.isEmpty() ? Long.MAX_VALUE : STATUS_WAIT_NANOS,
            environment);
      } else {
        view.setReaders(store.snapshot(), Set.of());
      }
      relations.forEach(view::fixOwnWrites);
      awaitDurable(view.commit());
      return view;
    } catch (RuntimeException failure) {
      view.close();
      throw failure;
    }
  }

  /** A view of a relation that waits for no query, for a caller that has stopped its writers. */
  public ReadView openAsItStands(Relation relation, Environment environment) {
    requireStored(relation);
    ReadView view =
        new ReadView(catalogs.current(), null, environment, memory, systemTables, smallEntries);
    view.setReaders(store.snapshot(), Set.of());
    return view;
  }

  /** The queries whose counts and dead letters the reader may see. No other is waited for. */
  private static Predicate<QueryDefinition> reportedOn(Catalog catalog, Environment environment) {
    Rights rights = new Rights(catalog, environment.service(Rights.class).user());
    Set<Long> seen =
        catalog.queries().stream()
            .filter(rights::maySee)
            .map(QueryDefinition::id)
            .collect(Collectors.toSet());
    return query -> seen.contains(query.id());
  }

  /** Refuses a stream whose rows are only in its topic. */
  public static void requireStored(Relation relation) {
    if (ConnectorRegistry.isUncopied(relation)) {
      throw new SqlException(
              SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE,
              relation.describe() + " has copy = 'off', so only a query on Flink can read it")
          .withHint("Create another stream on its topic to read that here.");
    }
  }

  /** A commit that the disk has failed to sync is in doubt, as its writer was told. Reads go on. */
  private void awaitDurable(long commit) {
    try {
      store.awaitDurable(commit);
    } catch (SqlException failure) {
      if (failure.state() != SqlState.STATEMENT_COMPLETION_UNKNOWN) {
        throw failure;
      }
    }
  }

  /**
   * Clients go on writing while the queries catch up, so what they write is read from a snapshot
   * taken before. What a query writes is read from one taken while it stands at the barrier.
   */
  private void openAfterQueries(
      ReadView view,
      Set<Long> derived,
      Predicate<QueryDefinition> further,
      long nanos,
      Environment environment) {
    try (Barrier barrier = scheduler.barrier(derived, further)) {
      view.setReaders(store.snapshot(), derived);
      barrier.pass(
          view.commit(),
          environment,
          nanos,
          queries -> view.addSnapshotOf(queries, store.snapshot()));
      SqlException refusal = barrier.refusal();
      if (refusal != null) {
        view.setBehind(String.valueOf(refusal.getMessage()));
      }
      barrier.requireRunning();
      derived.forEach(view::requireUndropped);
    }
  }
}
