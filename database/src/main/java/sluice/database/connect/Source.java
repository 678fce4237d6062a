package sluice.database.connect;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.connectors.kafka.Intake;
import sluice.connectors.kafka.KafkaOptions;
import sluice.connectors.kafka.Malformed;
import sluice.connectors.kafka.Partitions;
import sluice.connectors.kafka.TopicReader;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.User;
import sluice.database.request.Request;
import sluice.database.transaction.Transaction;
import sluice.database.transaction.Transactions;
import sluice.database.write.Load;
import sluice.storage.Append;
import sluice.storage.Segment;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;

/**
 * Reads a topic into its stream. Rows, malformed messages and offsets are one commit, so each
 * message counts once.
 */
public final class Source implements Connector {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final long SURVEY_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  private final long id;
  private final Store store;
  private final CatalogStore catalogs;
  private final Transactions transactions;
  private final LongSupplier clock;

  private final ConnectorStatuses statuses;
  private final Worker worker;
  private @Nullable Reading reading;

  Source(
      long id,
      Store store,
      CatalogStore catalogs,
      Transactions transactions,
      LongSupplier clock,
      ConnectorStatuses statuses,
      Worker worker) {
    this.id = id;
    this.store = store;
    this.catalogs = catalogs;
    this.transactions = transactions;
    this.clock = clock;
    this.statuses = statuses;
    this.worker = worker;
  }

  @Override
  public boolean step(Catalog catalog) {
    Relation stream = catalog.find(id);
    if (stream == null) {
      return false;
    }
    if (KafkaOptions.isUncopied(stream)) {
      worker.reportWorking();
      worker.pause(Duration.ofSeconds(1));
      return true;
    }
    if (reading == null || reading.stream != stream) {
      disconnect();
      reading = new Reading(stream);
    }
    if (!reading.step(catalog)) {
      disconnect();
    }
    return true;
  }

  @Override
  public void disconnect() {
    Reading ended = reading;
    reading = null;
    if (ended != null) {
      ended.topic.close();
    }
  }

  /** Puts messages into their stream's {@code malformed} table, or else into the dead letters. */
  public static void divert(
      Relation stream,
      List<Malformed> messages,
      Catalog catalog,
      Transaction transaction,
      Environment environment) {
    if (messages.isEmpty()) {
      return;
    }
    Request request =
        new Request(
            User.FIRST.id(), transaction, environment, catalog.namespace(List.of()), notice -> {});
    Load load =
        new Load(
            stream,
            List.of(),
            Map.of(),
            catalog.malformedClauses().get(stream.id()),
            catalog,
            request);
    messages.forEach(message -> load.malformed(message.position(), message.raw(), message.error()));
    load.finish();
  }

  /** A connection to the topic, for one definition of the stream. */
  private final class Reading {
    private final Relation stream;
    private final long idleTimeout;
    private final Intake intake;
    private final Partitions partitions;
    private final TopicReader topic;
    private SourceProgress stored;
    private long nextSurvey = System.nanoTime();

    Reading(Relation stream) {
      this.stream = stream;
      KafkaOptions options = KafkaOptions.ofSource(stream.options());
      idleTimeout = StreamOptions.of(stream).idleTimeout();
      intake = new Intake(stream, options);
      stored = SourceProgress.read(store.latest(), id);
      partitions = new Partitions(stored.partitions(), 1);
      topic = worker.await(() -> new TopicReader(options, stored.topicId(), stored.offsets()));
    }

    /**
     * Returns false if the stream has been altered or dropped meanwhile. What was fetched is then
     * read again, since it may have been sent after that.
     */
    boolean step(Catalog catalog) {
      if (System.nanoTime() - nextSurvey >= 0) {
        survey(catalog);
      } else if (topic.isReading()) {
        List<TopicReader.Message> messages = worker.await(() -> topic.poll(POLL));
        Catalog current = catalogs.current();
        if (current.find(id) != stream) {
          return false;
        }
        ConnectorStatuses.Survey survey = statuses.survey(id);
        store(messages, current);
        if (survey != null && !messages.isEmpty()) {
          statuses.put(
              id, new ConnectorStatuses.Survey(survey.time(), survey.ends(), partitions.idle()));
        }
      } else {
        worker.pause(POLL);
      }
      return true;
    }

    /** If it fails, the partitions whose brokers do answer are still read, for as long again. */
    private void survey(Catalog catalog) {
      long start = System.nanoTime();
      long now = clock.getAsLong();
      Map<Integer, Long> ends;
      try {
        ends = worker.await(topic::survey);
      } catch (SqlException failure) {
        worker.reportFailure(failure);
        partitions.wakeAll();
        nextSurvey = System.nanoTime() + Math.max(SURVEY_NANOS, (System.nanoTime() - start) / 4);
        return;
      }
      partitions.survey(topic.backlogs(ends), now, idleTimeout);
      store(List.of(), catalog);
      statuses.put(id, new ConnectorStatuses.Survey(now, ends, partitions.idle()));
      worker.reportWorking();
      topic.announce();
      nextSurvey = System.nanoTime() + SURVEY_NANOS;
    }

    private void store(List<TopicReader.Message> messages, Catalog catalog) {
      Environment environment = worker.environment(clock.getAsLong());
      Intake.Sorted sorted = intake.sort(messages, partitions, environment);
      List<Malformed> malformed = Malformed.of(topic.takeGaps(), sorted.rejects());
      SourceProgress progress =
          new SourceProgress(topic.topicId(), partitions.positions(topic.offsets()));
      if (progress.equals(stored)
          && malformed.isEmpty()
          && partitions.watermark() <= store.tail(id).watermark()) {
        return;
      }
      Transaction transaction = transactions.begin();
      try {
        divert(stream, malformed, catalog, transaction, environment);
        Append rows =
            new Append(
                id,
                Segment.of(sorted.rows(), stream.watermark()),
                partitions.watermark(),
                0,
                null,
                false);
        transaction.commit(
            environment,
            commit -> {
              commit.append(rows);
              progress.write(commit, id);
            });
        stored = progress;
      } finally {
        transaction.rollback();
      }
    }
  }
}
