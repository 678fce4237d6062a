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
import sluice.connectors.contract.ConnectorRegistry;
import sluice.connectors.contract.Sink;
import sluice.connectors.contract.Source;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.SinkDefinition;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.connect.SinkProgress;
import sluice.database.read.Reads;
import sluice.database.request.Request;
import sluice.planner.statement.Definition;
import sluice.storage.LogTail;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Plan;

/**
 * The connectors' part in creating, altering and dropping streams and sinks. The other side is
 * asked before the catalog is locked, so that one which is down holds up no other statement.
 */
final class ConnectorDefinitions {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final Store store;
  private final CatalogStore catalogs;

  private final Backfills backfills;
  private final LongSupplier clock;

  private final ConnectorStatuses statuses;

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
   * Checks the options of a relation that is to be created, and finds where it starts. Null if it
   * has no connector, or its name is taken.
   */
  Source.@Nullable Start locate(Relation stream, Request request) {
    if (!stream.hasConnector() || catalogs.current().find(stream.name()) != null) {
      return null;
    }
    StreamOptions.of(stream);
    Source source = ConnectorRegistry.of(stream.options()).source(stream);
    warn(source.warnings(), request);
    return source.locate();
  }

  /** Stores where a stream starts, as part of creating it. */
  void start(
      Relation stream, Source.@Nullable Start found, CatalogStore.Edit edit, Request request) {
    // Its name may have come free since.
    Source.Start start = found != null ? found : locate(stream, request);
    if (start == null) {
      return;
    }
    byte[] position = start.position();
    if (position != null) {
      edit.commit().put(RecordKind.SOURCE_PROGRESS, stream.id(), position);
      if (start.pinned()) {
        edit.commit().put(RecordKind.SOURCE_START, stream.id(), position);
      }
    }
    report(stream.id(), stream.describe(), start.trouble(), request);
  }

  /** Refuses a new definition of a stream that its connector cannot follow. */
  static void checkChange(Relation before, Relation after, Request request) {
    if (!after.hasConnector()) {
      return;
    }
    ConnectorRegistry.checkChange(before.options(), after.options());
    Source source = ConnectorRegistry.of(after.options()).source(after);
    if (!before.options().equals(after.options())) {
      warn(source.warnings(), request);
      source.checkClient();
    }
  }

  String createSink(Definition.CreateSink statement, Request request) {
    String tag = "CREATE SINK";
    if (isTaken(statement, request)) {
      return tag;
    }
    List<Integer> columns = statement.relation().shownColumns();
    String identity = "sluice-" + UUID.randomUUID();
    Sink receiver =
        ConnectorRegistry.of(statement.options())
            .sink(statement.relation(), columns, statement.options(), identity);
    warn(receiver.warnings(), request);
    SqlException trouble = receiver.contact();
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
            receiver.startsAtLatest()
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
              0,
              null)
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
    ConnectorRegistry.checkChange(sink.options(), changed);
    Sink receiver =
        ConnectorRegistry.of(changed)
            .sink(catalog.relation(sink.relation()), sink.columns(), changed, sink.identity());
    warn(receiver.warnings(), request);
    receiver.checkClient();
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
      if (lag == 0 || (progress.backfill() == null && progress.next().offset() >= end)) {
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

  private static void warn(List<String> messages, Request request) {
    messages.forEach(message -> warn(message, request));
  }

  private static void warn(String message, Request request) {
    request.notices().accept(new Notice(true, SqlState.WARNING, message));
  }
}
