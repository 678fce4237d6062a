package sluice.database.define;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.connectors.kafka.Intake;
import sluice.connectors.kafka.KafkaOptions;
import sluice.connectors.kafka.TopicReader;
import sluice.connectors.kafka.TopicWriter;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.SinkDefinition;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.connect.Outgoing;
import sluice.database.connect.SinkProgress;
import sluice.database.connect.SourceProgress;
import sluice.database.read.Reads;
import sluice.database.request.Request;
import sluice.planner.statement.Definition;
import sluice.storage.LogTail;
import sluice.storage.Reader;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Plan;

/**
 * The Kafka side of creating, altering and dropping streams and sinks. The brokers are asked before
 * the catalog is locked, so that one which is down holds up no other statement.
 */
final class ConnectorDefinitions {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final Store store;
  private final CatalogStore catalogs;

  private final Backfills backfills;
  private final LongSupplier clock;

  private final ConnectorStatuses statuses;

  /** Where a new stream starts, and what kept it from seeing its topic. */
  record Contact(SourceProgress start, @Nullable SqlException trouble) {}

  ConnectorDefinitions(
      Store store,
      CatalogStore catalogs,
      Backfills backfills,
      LongSupplier clock,
      ConnectorStatuses statuses) {
    this.store = store;
    this.catalogs = catalogs;

    this.backfills = backfills;
    this.clock = clock;

    this.statuses = statuses;
  }

  /**
   * Checks the options of a relation that is to be created, and looks for its topic. Null if it has
   * no connector, or its name is taken.
   */
  @Nullable Contact contact(Relation stream, Request request) {
    if (!stream.hasConnector() || catalogs.current().find(stream.name()) != null) {
      return null;
    }
    StreamOptions.of(stream);
    KafkaOptions options = check(stream);
    warnOfUnknown(options, request);
    try (TopicReader topic = new TopicReader(options, null, Map.of())) {
      Map<Integer, Long> ends = topic.survey();
      return new Contact(
          SourceProgress.at(topic.topicId(), options.startsAtLatest() ? ends : topic.offsets()),
          null);
    } catch (SqlException failure) {
      if (options.startsAtLatest() && failure.state() == SqlState.CONNECTION_FAILURE) {
        throw failure.withHint(
            "Only the brokers know where 'latest' is. Try again, or give a time as the start.");
      }
      return new Contact(SourceProgress.NONE, tolerate(failure));
    }
  }

  /** Stores where a stream starts, as part of creating it. */
  void start(Relation stream, @Nullable Contact made, CatalogStore.Edit edit, Request request) {
    // Its name may have come free since.
    Contact contact = made != null ? made : contact(stream, request);
    if (contact == null) {
      return;
    }
    contact.start.write(edit.commit(), stream.id());
    if (KafkaOptions.ofSource(stream.options()).startsAtLatest()) {
      contact.start.writeStart(edit.commit(), stream.id());
    }
    report(stream.id(), stream.describe(), contact.trouble, request);
  }

  /** Refuses a new definition of a stream that its connector cannot follow. */
  static void checkChange(Relation before, Relation after, Request request) {
    if (!after.hasConnector()) {
      return;
    }
    KafkaOptions.checkChange(before.options(), after.options());
    KafkaOptions options = check(after);
    if (!before.options().equals(after.options())) {
      warnOfUnknown(options, request);
      tryOptions(() -> new TopicReader(options, null, Map.of()).close());
    }
  }

  String createSink(Definition.CreateSink statement, Request request) {
    String tag = "CREATE SINK";
    if (isTaken(statement, request)) {
      return tag;
    }
    KafkaOptions options = KafkaOptions.ofSink(statement.options());
    List<Integer> columns = statement.relation().shownColumns();
    Outgoing.check(statement.relation(), columns, options);
    warnOfUnknown(options, request);
    String identity = "sluice-" + UUID.randomUUID();
    SqlException trouble = tryOptions(() -> TopicWriter.check(options, identity, true));
    long now = clock.getAsLong();
    Relation relation = catalogs.current().relation(statement.relation().id());
    Reads.requireStored(relation);
    Backfills.Input input =
        new Backfills.Input(
            new Plan.Scan(
                relation.id(),
                relation.name().name(),
                columns,
                columns.stream().map(relation.fields()::get).toList(),
                List.of()),
            options.startsAtLatest()
                ? Backfills.From.NOW
                : relation.isStream() ? Backfills.From.FIRST_ROW : Backfills.From.COPY);
    try (Backfills.Start start = backfills.start(List.of(input), now, request.environment());
        CatalogStore.Edit edit =
            catalogs.edit(start.commit(), request.environment()::checkCancelled)) {
      if (isTaken(statement, request)) {
        return tag;
      }
      // It may have been dropped meanwhile.
      catalogs.current().relation(relation.id());
      long backfill = start.logs().get(0);
      SinkDefinition sink =
          new SinkDefinition(
              catalogs.newId(),
              statement.name(),
              relation.id(),
              columns,
              statement.options(),
              identity,
              backfill,
              now);
      new SinkProgress(
              0,
              backfill == 0 ? null : LogTail.EMPTY.start(),
              start.positions().get(0).next(),
              0,
              0)
          .write(edit.commit(), sink.id());
      edit.put(sink);
      report(sink.id(), sink.describe(), trouble, request);
      edit.publish();
    }
    return tag;
  }

  String alterSink(Definition.AlterSink statement, CatalogStore.Edit edit, Request request) {
    Catalog catalog = catalogs.current();
    SinkDefinition sink = Names.sink(statement.name(), catalog);
    Map<String, String> changed = new TreeMap<>(sink.options());
    changed.putAll(statement.options());
    KafkaOptions.checkChange(sink.options(), changed);
    KafkaOptions options = KafkaOptions.ofSink(changed);
    Outgoing.check(catalog.relation(sink.relation()), sink.columns(), options);
    warnOfUnknown(options, request);
    tryOptions(() -> TopicWriter.check(options, sink.identity(), false));
    edit.put(sink.withOptions(changed));
    return "ALTER SINK";
  }

  /** Waits until a sink has sent what the acknowledged commits owe it, unless it cannot. */
  void drain(SinkDefinition sink, Request request) {

    Reader reader = store.latest();
    long end = reader.tail(sink.relation()).end().offset();
    while (true) {
      SinkProgress progress = SinkProgress.read(reader, sink.id());
      if (progress == null || catalogs.current().sink(sink.id()).isEmpty()) {
        return;
      }
      long lag = progress.lag(reader, sink);
      if (lag == 0 || (progress.seed() == null && progress.next().offset() >= end)) {
        return;
      }
      String error = statuses.error(sink.id());
      if (error != null) {
        warn(
            "%s is dropped with %d %s unsent: %s"
                .formatted(sink.describe(), lag, lag == 1 ? "row" : "rows", error),
            request);
        return;
      }
      request.environment().checkCancelled();
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  private boolean isTaken(Definition.CreateSink statement, Request request) {
    Optional<SqlException> exists =
        catalogs
            .current()
            .sink(statement.name())
            .map(
                sink ->
                    new SqlException(
                        SqlState.DUPLICATE_OBJECT, sink.describe() + " already exists"));
    if (exists.isPresent() && !statement.ifNotExists()) {
      throw exists.get();
    }
    exists.ifPresent(cause -> Definitions.skip(cause, request));
    return exists.isPresent();
  }

  private void report(long id, String subject, @Nullable SqlException trouble, Request request) {
    if (trouble != null) {
      statuses.fail(id, trouble.getMessage());
      warn(trouble.getMessage() + "; " + subject + " keeps trying", request);
    }
  }

  private static KafkaOptions check(Relation stream) {
    KafkaOptions options = KafkaOptions.ofSource(stream.options());
    Intake.check(stream, options);
    return options;
  }

  /** Uses a client, and returns the trouble that it meets, unless that is the options' fault. */
  private static @Nullable SqlException tryOptions(Runnable use) {
    try {
      use.run();
      return null;
    } catch (SqlException failure) {
      return tolerate(failure);
    }
  }

  private static SqlException tolerate(SqlException failure) {
    if (failure.state() != SqlState.CONNECTION_FAILURE
        && failure.state() != SqlState.UNDEFINED_OBJECT) {
      throw failure;
    }
    return failure;
  }

  private static void warnOfUnknown(KafkaOptions options, Request request) {
    options
        .unknownToClient()
        .forEach(
            name ->
                warn("option \"" + name + "\" is not one that the Kafka client knows", request));
  }

  private static void warn(String message, Request request) {
    request.notices().accept(new Notice(true, SqlState.WARNING, message));
  }
}
