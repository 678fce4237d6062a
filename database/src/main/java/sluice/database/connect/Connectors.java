package sluice.database.connect;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.SinkDefinition;
import sluice.database.transaction.Transactions;
import sluice.storage.Commit;
import sluice.storage.RecordKind;
import sluice.values.catalog.Relation;

/**
 * Keeps a worker running for each Kafka stream and sink of the catalog. Without any, no class of
 * Kafka's is loaded.
 */
public final class Connectors implements AutoCloseable {
  private static final List<RecordKind> PROGRESS =
      List.of(RecordKind.SOURCE_PROGRESS, RecordKind.SOURCE_START, RecordKind.SINK_PROGRESS);

  private final Transactions shared;
  private final ConnectorStatuses statuses;
  private final Map<Long, Worker> workers = new ConcurrentHashMap<>();
  private volatile Catalog catalog;

  public Connectors(Transactions shared, ConnectorStatuses statuses) {
    this.shared = shared;
    this.statuses = statuses;
    catalog = shared.catalogs().current();
    PROGRESS.stream()
        .flatMap(kind -> shared.store().latest().records(kind).keySet().stream())
        .filter(id -> catalog.find(id) == null && catalog.sink(id).isEmpty())
        .forEach(this::forget);
    shared.catalogs().listen(this::install);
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
            worker -> new Source(stream.id(), shared, statuses, worker));
      }
    }
    for (SinkDefinition sink : next.sinks()) {
      ensure(sink.id(), sink.describe(), worker -> new Sink(sink.id(), shared, worker));
    }
  }

  private void ensure(long id, String subject, Function<Worker, Connector> connector) {
    if (!workers.containsKey(id)) {
      Worker worker = new Worker(id, subject, statuses);
      workers.put(id, worker);
      worker.start(connector.apply(worker), () -> catalog, () -> forget(id));
    }
  }

  /**
   * Progress outlives a {@code DROP} until its worker has ended, since a step in hand may still
   * write it.
   */
  private void forget(long id) {
    try (Commit commit = shared.store().begin()) {
      PROGRESS.forEach(kind -> commit.delete(kind, id));
      commit.dropState(id);
      commit.apply();
    }
    statuses.remove(id);
    workers.remove(id);
  }
}
