package sluice.database.transaction;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.database.run.Hold;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.storage.Append;
import sluice.storage.Coalescer;
import sluice.storage.Commit;
import sluice.storage.Segment;
import sluice.storage.Staging;
import sluice.storage.TableCodec;
import sluice.storage.TableEdit;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.type.Formats;

/**
 * A client's uncommitted writes. One thread at a time uses it. A stream's rows go to disk once they
 * outgrow memory; a table's stay in it.
 */
public final class Transaction {

  private static final long MOST_TABLE_BYTES = Runtime.getRuntime().maxMemory() / 3;

  /** A transaction gets this much even when the others hold all that there is. */
  private static final long SMALL_TABLE_BYTES = 256 << 10;

  private static final int ROW_OVERHEAD = 240;

  private final Transactions shared;
  private final Map<Long, Appending> streams = new LinkedHashMap<>();
  private final List<Append> appends = new ArrayList<>();
  private final Map<Long, PendingRows> tables = new LinkedHashMap<>();
  private final List<RowLocks.Row> locks = new ArrayList<>();
  private final List<Savepoint> savepoints = new ArrayList<>();
  private final Staging staging;
  private long tableBytes;

  private record Appending(Relation stream, Coalescer rows) {}

  private record Savepoint(int appends, Map<Long, Integer> tables, int locks, long tableBytes) {}

  Transaction(Transactions shared) {
    this.shared = shared;
    staging = shared.store().newStaging();
  }

  /** Adds whole rows that have passed the stream's constraints. */
  public void append(Relation stream, Batch rows) {
    Appending pending = streams.get(stream.id());
    if (pending == null || !pending.stream.equals(stream)) {
      // The stream may be here under an earlier definition, whose rows come first.
      seal();
      pending =
          new Appending(
              stream,
              new Coalescer(
                  shared.batchRows(),
                  changes ->
                      staging.add(
                          changes, stream.watermark(), segment -> Append.of(stream, segment))));
      streams.put(stream.id(), pending);
    }
    if (rows.size() > 0) {
      pending.rows.add(Changes.of(rows));
    }
  }

  /** The rows that this transaction has added to a stream. */
  public List<Segment> appended(long stream) {
    seal();
    return appends.stream().filter(append -> append.log() == stream).map(Append::segment).toList();
  }

  /** This transaction's writes to a table, if it has any. */
  public @Nullable PendingRows pending(long table) {
    return tables.get(table);
  }

  /** Waits until no other transaction has written the row, and returns it as it is then. */
  public byte @Nullable [] lock(long table, byte[] key, Environment environment) {
    RowLocks.Row row = new RowLocks.Row(table, ByteBuffer.wrap(key));
    if (shared.locks().acquire(this, row, environment)) {
      locks.add(row);
    }
    PendingRows pending = tables.get(table);
    return pending == null
        ? shared.store().latest().row(table, key)
        : pending.get(key, shared.store().latest(), table);
  }

  /**
   * Writes a row whose key is locked, or given null deletes it; {@code inserts} says that there was
   * none.
   */
  public void write(long table, byte[] key, byte @Nullable [] row, boolean inserts) {
    long bytes = (long) ROW_OVERHEAD + key.length + (row == null ? 0 : row.length);
    tableBytes += bytes;
    if (shared.tableBytes().addAndGet(bytes) > MOST_TABLE_BYTES && tableBytes > SMALL_TABLE_BYTES) {
      throw new SqlException(
              SqlState.OUT_OF_MEMORY, "open transactions change more table rows than fit in memory")
          .withHint(
              "Commit them in smaller parts, load them into a stream, or give the server a larger heap.");
    }
    tables.computeIfAbsent(table, id -> new PendingRows()).write(key, row, inserts);
  }

  /** Adds a row to a table that has no primary key. */
  public void insert(long table, byte[] row) {
    write(table, TableCodec.idKey(shared.store().uniqueId()), row, true);
  }

  /** Forgets the writes to a relation that this transaction has emptied. */
  public void forget(long relation) {
    seal();
    tables.remove(relation);

    // Savepoints count appends, so each keeps its place.
    appends.replaceAll(
        append ->
            append.log() == relation ? Append.advance(relation, Timeline.NO_WATERMARK) : append);
  }

  public int savepoint() {
    seal();
    Map<Long, Integer> moments = new HashMap<>();
    tables.forEach((table, rows) -> moments.put(table, rows.moment()));
    savepoints.add(new Savepoint(appends.size(), moments, locks.size(), tableBytes));
    return savepoints.size() - 1;
  }

  /** Undoes what followed a savepoint, which stays. */
  public void rollbackTo(int savepoint) {
    restore(savepoints.get(savepoint));
    savepoints.subList(savepoint + 1, savepoints.size()).clear();
  }

  public void rollback() {
    restore(new Savepoint(0, Map.of(), 0, 0));
    staging.close();
  }

  /** Publishes the writes, and returns once they are durable. If it fails they are rolled back. */
  public void commit(Environment environment) {
    commit(environment, null);
  }

  /** As {@link #commit(Environment)}, with further writes in the same commit of the store. */
  public void commit(Environment environment, @Nullable Consumer<Commit> further) {
    long number = 0;
    long started = System.nanoTime();
    try {
      seal();
      tables.values().removeIf(rows -> rows.moment() == 0);
      if (appends.isEmpty() && tables.isEmpty() && further == null) {
        return;
      }
      staging.sync();
      awaitWriters(environment);
      if (tables.isEmpty() && further == null) {
        shared
            .store()
            .publishDurably(appends, shared.clock().getAsLong(), shared.scheduler()::wake);
      } else {
        number = publish(environment, further);
      }
      appends.clear();
      tables.clear();
    } finally {
      rollback();
    }
    if (number > 0) {
      shared.scheduler().wake();
      shared.store().awaitDurable(number);
    }
    shared.commitTimes().add(System.nanoTime() - started);
  }

  /** Where queries write the same relation, their rows for earlier commits come first. */
  private void awaitWriters(Environment environment) {
    Set<Long> fed = new HashSet<>(tables.keySet());
    appends.forEach(append -> fed.add(append.log()));
    fed.removeIf(
        relation -> !shared.scheduler().feeds(relation) || relation == DeadLetters.STREAM.id());
    if (!fed.isEmpty()) {
      try (Hold hold = shared.scheduler().holdWriters(fed)) {
        hold.await(environment);
      }
    }
  }

  private long publish(Environment environment, @Nullable Consumer<Commit> further) {
    return shared
        .latches()
        .holding(
            tables.keySet(),
            () -> {
              try (Commit commit = shared.store().begin()) {
                appends.forEach(commit::append);
                if (further != null) {
                  further.accept(commit);
                }
                tables.forEach((table, rows) -> apply(table, rows, commit, environment.formats()));
                return commit.publish(shared.clock().getAsLong());
              }
            });
  }

  private void apply(long id, PendingRows rows, Commit commit, Formats formats) {
    Relation table = shared.catalogs().current().find(id);
    if (table == null) {
      return;
    }
    Coalescer log =
        new Coalescer(
            shared.batchRows(),
            changes -> commit.append(changes, null, segment -> Append.of(table, segment)));
    TableEdit edit = new TableEdit(shared.store().latest(), table, log::add);
    // A query takes no row locks, so it may have used a key since it was checked.
    boolean contested = shared.scheduler().feeds(id);
    rows.forEach(
        (key, row, inserts) -> {
          byte[] old = inserts && !contested ? null : edit.get(key);
          if (inserts && old != null && row != null) {
            BatchBuilder duplicate = edit.codec().newBuilder();
            edit.codec().decode(row, duplicate);
            throw edit.codec().duplicate(duplicate.build(), 0, formats);
          }
          edit.beginChange();
          if (!inserts || row != null) {
            edit.replace(key, old, row);
          }
          // Each key comes once, so it need not be remembered.
          edit.writeRows(commit);
        });
    edit.flushLog();
    log.flush();
  }

  private void seal() {
    streams.values().forEach(pending -> pending.rows.flush());
    appends.addAll(staging.drain());
  }

  private void restore(Savepoint savepoint) {
    streams.clear();
    staging.forget();
    tables.forEach((table, rows) -> rows.rollbackTo(savepoint.tables.getOrDefault(table, 0)));
    shared.tableBytes().addAndGet(savepoint.tableBytes - tableBytes);
    tableBytes = savepoint.tableBytes;
    List<RowLocks.Row> taken = locks.subList(savepoint.locks, locks.size());
    if (!taken.isEmpty()) {
      shared.locks().release(taken);
    }
    taken.clear();
    appends.subList(savepoint.appends, appends.size()).clear();
  }
}
