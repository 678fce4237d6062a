package sluice.database.connect;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongSupplier;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.SinkDefinition;
import sluice.database.transaction.Transactions;
import sluice.storage.Commit;
import sluice.storage.RecordKind;
import sluice.storage.Store;
import sluice.values.catalog.Relation;

/** Keeps a worker running for each stream with a connector, and for each sink. */
public final class Connectors implements AutoCloseable {
  private static final List<RecordKind> PROGRESS =
      List.of(RecordKind.SOURCE_PROGRESS, RecordKind.SOURCE_START, RecordKind.SINK_PROGRESS);

  private final Store store;
  private final CatalogStore catalogs;
  private final Transactions transactions;
  private final LongSupplier clock;

  private final ConnectorStatuses statuses;
  private final Map<Long, Worker> workers = new ConcurrentHashMap<>();
  private volatile Catalog catalog;

  public Connectors(
      Store store,
      CatalogStore catalogs,
      Transactions transactions,
      LongSupplier clock,
      ConnectorStatuses statuses) {
    this.store = store;
    this.catalogs = catalogs;
    this.transactions = transactions;
    this.clock = clock;
    this.statuses = statuses;
    catalog = catalogs.current();
    PROGRESS.stream()
        .flatMap(kind -> store.latest().records(kind).keySet().stream())
        .filter(id -> catalog.find(id) == null && catalog.sink(id).isEmpty())
        .forEach(this::forget);
    catalogs.listen(this::install);
  }

  @Override
  public void close() {
    Worker.stopAll(List.copyOf(workers.values()));
  }

  private void install(Catalog next) {
    catalog = next;
    for (Relation stream : next.relations()) {
      if (stream.hasConnector()) {
        ensure(
            stream.id(),
            stream.describe(),
            worker ->
                new SourceTask(
                    stream.id(), store, catalogs, transactions, clock, statuses, worker));
      }
    }
    for (SinkDefinition sink : next.sinks()) {
      ensure(
          sink.id(),
          sink.describe(),
          worker -> new SinkTask(sink.id(), store, transactions, clock, worker));
    }
  }

  private void ensure(long id, String subject, Function<Worker, Task> task) {
    if (!workers.containsKey(id)) {
      Worker worker = new Worker(id, subject, statuses);
      workers.put(id, worker);
      worker.start(task.apply(worker), () -> catalog, () -> forget(id));
    }
  }

  /**
   * Progress outlives a {@code DROP} until its worker has ended, since a step in hand may still
   * write it.
   */
  private void forget(long id) {
    try (Commit commit = store.begin()) {
      PROGRESS.forEach(kind -> commit.delete(kind, id));
      commit.dropState(id);
      commit.apply();
    }
    statuses.remove(id);
    workers.remove(id);
  }
}
