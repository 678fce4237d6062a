package sluice.database.cluster;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.IntToLongFunction;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.connectors.kafka.KafkaOptions;
import sluice.connectors.kafka.ReturnTopic;
import sluice.connectors.kafka.TopicPosition;
import sluice.connectors.kafka.TopicReader;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.connect.Task;
import sluice.database.connect.Worker;
import sluice.database.run.Progress;
import sluice.database.run.RemoteSteps;
import sluice.database.transaction.Transactions;
import sluice.engine.continuous.runtime.Host;
import sluice.engine.continuous.runtime.Ledger;
import sluice.job.Report;
import sluice.storage.Commit;
import sluice.storage.LogTail;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/** Stores what a query's job sends back. Rows, counts and the offset are one commit. */
final class ReadBack implements Task {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final long SURVEY_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long STEP_BYTES = 16 << 20;

  private final long id;
  private final Store store;
  private final CatalogStore catalogs;
  private final Transactions transactions;
  private final RemoteSteps remoteSteps;
  private final LongSupplier clock;

  private final Worker worker;
  private @Nullable Connection connection;
  private volatile long passed;

  ReadBack(
      long id,
      Store store,
      CatalogStore catalogs,
      Transactions transactions,
      RemoteSteps remoteSteps,
      LongSupplier clock,
      Worker worker) {
    this.id = id;
    this.store = store;
    this.catalogs = catalogs;
    this.transactions = transactions;
    this.remoteSteps = remoteSteps;
    this.clock = clock;
    this.worker = worker;
  }

  /** Everything before this offset of the return topic is stored. */
  long passed() {
    return passed;
  }

  @Override
  public boolean step(Catalog catalog) {
    Job job = Job.read(store.latest(), id);
    if (job == null || catalog.query(id).isEmpty()) {
      return false;
    }
    if (!job.hasRun()) {
      worker.pause(POLL);
      return true;
    }
    if (connection == null || !connection.brokers.equals(job.brokers())) {
      disconnect();
      connection = new Connection(job);
    }
    connection.step();
    return true;
  }

  @Override
  public void disconnect() {
    Connection ended = connection;
    connection = null;
    if (ended != null) {
      ended.topic.close();
    }
  }

  private final class Connection {
    private final Map<String, String> brokers;
    private final KafkaOptions options;
    private final Returned returned = Returned.read(store.latest(), id);
    private final TopicReader topic;
    private long nextSurvey = System.nanoTime();
    private long trimmed;

    Connection(Job job) {
      brokers = job.brokers();
      options = job.returnTopic();
      topic =
          worker.await(
              () -> new TopicReader(options, TopicPosition.at(null, Map.of(0, returned.offset()))));
    }

    void step() {
      if (System.nanoTime() - nextSurvey >= 0) {
        worker.await(this::survey);
        worker.reportWorking();
        nextSurvey = System.nanoTime() + SURVEY_NANOS;
      }
      List<Report> reports = worker.await(this::fetch);
      List<TopicReader.Gap> gaps = topic.takeGaps();
      if (!gaps.isEmpty()) {
        throw new SqlException(
            SqlState.DATA_CORRUPTED,
            "results are missing from topic \"" + options.topic() + "\": " + gaps.get(0).reason());
      }
      long next = requireNonNull(topic.offsets().get(0));
      if (!reports.isEmpty()) {
        store(reports, next);
      }
      passed = next;
    }

    /** Also frees the room of what is stored. */
    private boolean survey() {
      topic.survey();
      if (trimmed < returned.offset()) {
        try (ReturnTopic admin = new ReturnTopic(options)) {
          admin.trim(returned.offset());
        }
        trimmed = returned.offset();
      }
      return true;
    }

    private List<Report> fetch() {
      List<Report> reports = new ArrayList<>();
      long bytes = 0;
      List<TopicReader.Message> messages = topic.poll(POLL);
      while (!messages.isEmpty()) {
        for (TopicReader.Message message : messages) {
          byte[] value = requireNonNull(message.value());
          reports.add(Report.decode(value));
          bytes += value.length;
        }
        messages = bytes < STEP_BYTES ? topic.poll(POLL.dividedBy(10)) : List.of();
      }
      return reports;
    }

    /** The catalog stands still meanwhile, so that nothing is written for a query that is gone. */
    private void store(List<Report> reports, long next) {
      Environment environment = worker.environment(clock.getAsLong());
      catalogs.current().query(id).ifPresent(query -> remoteSteps.awaitWriters(query, environment));
      try (CatalogStore.Edit still = catalogs.edit(environment::checkCancelled)) {
        Catalog catalog = still.catalog();
        QueryDefinition query = catalog.query(id).orElse(null);
        if (query != null) {
          Rejects.store(reports, catalog, store, transactions, environment);
          remoteSteps.commit(
              catalog, query, environment, (host, commit) -> apply(reports, next, host, commit));
        }
      }
    }

    private void apply(List<Report> reports, long next, Host host, Commit commit) {
      Progress before = requireNonNull(Progress.read(store.latest(), id));
      for (Report report : reports) {
        if (report instanceof Report.Rows rows) {
          Relation relation = host.relation(rows.relation());
          host.write(relation, returned.take(rows, relation), rows.updates());
        } else if (report instanceof Report.Counts counts) {
          returned.take(counts);
          counts.ledger().moveTo(before.ledger());
        } else if (report instanceof Report.Reading reading) {
          returned.take(reading);
        }
      }
      returned.write(commit, id, next);
      progress(before.inputs().size(), returned::watermark, before.ledger()).write(commit, id);
    }
  }

  /** The progress of a query that reads no log here. */
  static Progress progress(int inputs, IntToLongFunction watermarks, Ledger ledger) {
    return new Progress(
        true,
        0,
        Long.MAX_VALUE,
        IntStream.range(0, inputs)
            .mapToObj(
                input ->
                    new Progress.Position(
                        Progress.Position.BACKFILLED,
                        LogTail.EMPTY.end(),
                        watermarks.applyAsLong(input)))
            .toList(),
        ledger);
  }
}
