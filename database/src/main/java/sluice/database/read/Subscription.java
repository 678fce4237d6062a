package sluice.database.read;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.database.access.Rights;
import sluice.database.catalog.CatalogStore;
import sluice.database.request.Request;
import sluice.database.run.LogPins;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.planner.statement.SessionCommand;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Payload;
import sluice.storage.Reader;
import sluice.storage.Store;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TextFormat;
import sluice.values.plan.Plan;
import sluice.values.rights.Privilege;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/**
 * {@code SUBSCRIBE}: a relation's rows, then whatever is committed. It reads the log only when it
 * is polled, so a slow reader holds nobody up.
 */
public final class Subscription implements AutoCloseable {
  private static final Field OPERATION = new Field("_op", SqlType.TEXT);
  private static final int PAGE = 64;

  private final Store store;
  private final CatalogStore catalogs;
  private final Relation relation;
  private final long user;
  private final Options options;
  private final List<Field> fields;
  private final List<Integer> columns;
  private final Deque<LogEntry> page = new ArrayDeque<>();
  private final LogPins.@Nullable Pin pin;
  private @Nullable ReadView view;
  private @Nullable BatchSource snapshot;
  private long next;

  /** The offset of the next row to send. */
  private long offset;

  private record Options(boolean snapshot, boolean offsets, @Nullable Long after) {
    static Options of(SessionCommand.Subscribe statement) {
      Map<String, String> given = statement.options();
      Relation relation = statement.relation();
      StreamOptions.refuseUnknown(given, List.of("snapshot", "offsets", "after"), "SUBSCRIBE");
      if (relation.view() != null || relation.sort() == Relation.Sort.SYSTEM) {
        throw new SqlException(
                SqlState.WRONG_OBJECT_TYPE, "cannot subscribe to " + relation.describe())
            .withHint("Subscribe to a stream, a table or a materialized view.");
      }
      Options options =
          new Options(
              (Boolean) parse(SqlType.BOOLEAN, given.getOrDefault("snapshot", "true")),
              (Boolean) parse(SqlType.BOOLEAN, given.getOrDefault("offsets", "false")),
              given.containsKey("after") ? (Long) parse(SqlType.BIGINT, given.get("after")) : null);
      if (!relation.isStream() && (options.offsets || options.after != null)) {
        throw SqlException.unsupported(
            "SUBSCRIBE to a table with offsets or after",
            "Only a stream has offsets. To resume a table, subscribe again with its snapshot.");
      }
      return options;
    }

    private static Object parse(SqlType type, String text) {
      return TextFormat.parse(type, text, Formats.CANONICAL);
    }
  }

  public Subscription(
      SessionCommand.Subscribe statement,
      Request request,
      Store store,
      CatalogStore catalogs,
      Reads reads,
      LogPins pins) {
    this.store = store;
    this.catalogs = catalogs;
    relation = statement.relation();
    user = request.user();
    requireRight();
    options = Options.of(statement);
    fields = fields(statement);
    columns =
        Lists.concat(
            relation.shownColumns(), options.offsets ? List.of(Plan.Scan.OFFSET) : List.of());
    pin = relation.isStream() ? null : pins.pin(relation.id());
    try {
      start(reads.open(Set.of(relation.id()), null, request.environment()));
    } catch (RuntimeException failure) {
      close();
      throw failure;
    }
  }

  /**
   * The relation's columns, then {@code _op} for a table, or {@code _offset} if it is asked for.
   */
  public static List<Field> fields(SessionCommand.Subscribe statement) {
    Relation relation = statement.relation();
    List<Field> added =
        Options.of(statement).offsets
            ? List.of(new Field(Origin.OFFSET, SqlType.BIGINT))
            : relation.isStream() ? List.of() : List.of(OPERATION);
    return Lists.concat(
        relation.shownColumns().stream().map(relation.fields()::get).toList(), added);
  }

  public List<Field> fields() {
    return fields;
  }

  /** The next rows, or null if none come within the time. */
  public @Nullable Batch poll(long timeoutNanos) {
    long start = System.nanoTime();
    while (true) {
      Batch rows =
          snapshot != null
              ? nextOfSnapshot(snapshot)
              : nextOfLog(timeoutNanos - (System.nanoTime() - start));
      if (rows == null || rows.size() > 0) {
        return rows;
      }
    }
  }

  @Override
  public void close() {
    closeSnapshot();
    if (pin != null) {
      pin.close();
    }
  }

  private void start(ReadView opened) {
    view = opened;
    LogTail tail = opened.tail(relation.id());
    LogTail.Place place = relation.isStream() && options.snapshot ? tail.start() : tail.end();
    next = place.entry();
    offset = place.offset();
    if (options.after != null) {
      offset = Timeline.plus(Math.max(-1, options.after), 1);
      requireRows(tail);
      next = store.latest().entryAt(relation.id(), tail, offset);
    }
    if (options.snapshot && !relation.isStream()) {
      snapshot =
          opened.run(
              new Plan.Scan(
                  relation.id(),
                  relation.name().name(),
                  columns,
                  fields.subList(0, columns.size()),
                  List.of()));
    } else {
      closeSnapshot();
    }
  }

  private Batch nextOfSnapshot(BatchSource source) {
    Batch rows = source.next();
    if (rows == null) {
      closeSnapshot();
    }
    return rows == null ? new Batch(0) : withOperations(Changes.of(rows));
  }

  private @Nullable Batch nextOfLog(long nanos) {
    if (page.isEmpty() && !fetch(nanos)) {
      return null;
    }
    LogEntry entry = page.removeFirst();
    int skipped = (int) Math.max(0, Math.min(entry.segment().rows(), offset - entry.firstOffset()));
    Batch rows = new Batch(0);
    if (entry.segment().rows() > skipped) {
      Payload payload = store.latest().payload(relation.id(), entry.segment());
      rows = payload.columns(relation, columns, entry.firstOffset());
      rows =
          relation.isStream()
              ? rows.slice(skipped, rows.size())
              : withOperations(new Changes(rows, payload.flags(), null, Timeline.NO_WATERMARK));
    }
    offset = Math.max(offset, entry.firstOffset() + entry.segment().rows());
    next = entry.number() + 1;
    if (pin != null) {
      pin.moveTo(next);
    }
    return rows;
  }

  /**
   * Rows are sent only once they are durable, so a crash never takes back what a subscriber has
   * seen.
   */
  private boolean fetch(long nanos) {
    try {
      store.awaitEntry(relation.id(), next, nanos);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
    }
    if (catalogs.current().find(relation.id()) == null) {
      throw new SqlException(SqlState.UNDEFINED_TABLE, relation.describe() + " has been dropped");
    }
    try (Reader reader = store.snapshot()) {
      store.awaitDurable(reader.commit());
      requireRight();
      LogTail tail = reader.tail(relation.id());
      requireRows(tail);
      page.addAll(
          reader.entries(
              relation.id(), Math.max(next, tail.start().entry()), tail.end().entry(), PAGE));
    }
    return !page.isEmpty();
  }

  /**
   * Follows each look at the log, so that no row which is written after a {@code REVOKE} is sent.
   */
  private void requireRight() {
    Rights rights = new Rights(catalogs.current(), user);
    rights.require(Privilege.SELECT, relation);
    if (relation.id() == DeadLetters.STREAM.id()) {
      rights.requireSuperuser("subscribe to " + relation.name());
    }
  }

  private void requireRows(LogTail tail) {
    if (offset < tail.start().offset()) {
      throw new SqlException(
              SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE,
              "the rows of %s from offset %d to %d have been removed"
                  .formatted(relation.describe(), offset, tail.start().offset() - 1))
          .withHint(
              "TRUNCATE or retention removed them. Subscribe without after to start from the first row that is left.");
    }
  }

  private static Batch withOperations(Changes changes) {
    int[] operations = new int[changes.rows().size()];
    Arrays.setAll(operations, row -> changes.retracts(row) ? 1 : 0);
    BatchBuilder names = new BatchBuilder(List.of(OPERATION.type()));
    names.addRow("insert");
    names.addRow("delete");
    return changes.rows().with(names.build().gather(operations, operations.length));
  }

  private void closeSnapshot() {
    if (snapshot != null) {
      snapshot.close();
    }
    if (view != null) {
      view.close();
    }
    snapshot = null;
    view = null;
  }
}
