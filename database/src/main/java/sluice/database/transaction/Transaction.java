package sluice.database.transaction;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.storage.Append;
import sluice.storage.Coalescer;
import sluice.storage.Commit;
import sluice.storage.Segment;
import sluice.storage.Staging;
import sluice.storage.Store;
import sluice.storage.TableCodec;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/**
 * A client's uncommitted writes. One thread at a time uses it. A stream's rows go to disk once they
 * outgrow memory; a table's stay in it.
 */
public final class Transaction {

  private static final long MOST_TABLE_BYTES = Runtime.getRuntime().maxMemory() / 3;

  /** A transaction gets this much even when the others hold all that there is. */
  private static final long SMALL_TABLE_BYTES = 256 << 10;

  private static final int ROW_OVERHEAD = 240;

  private final Store store;
  private final Committer committer;
  private final RowLocks rowLocks;

  /** The memory that the writes of all open transactions to tables hold. */
  private final AtomicLong allTableBytes;

  private final int batchRows;
  private final Map<Long, Appending> streams = new LinkedHashMap<>();
  private final List<Append> appends = new ArrayList<>();
  private final Map<Long, PendingRows> tables = new LinkedHashMap<>();
  private final List<RowLocks.Row> locks = new ArrayList<>();
  private final List<Savepoint> savepoints = new ArrayList<>();

  /** The earliest definition under which each relation was written. */
  private final Map<Long, Relation> definitions = new HashMap<>();

  /** The checksum of each stored row that has been locked and not yet written. */
  private final Map<RowLocks.Row, Long> bases = new HashMap<>();

  private final Staging staging;
  private boolean block;
  private long tableBytes;

  private record Appending(Relation stream, Coalescer rows) {}

  private record Savepoint(int appends, Map<Long, Integer> tables, int locks, long tableBytes) {}

  Transaction(
      Store store,
      Committer committer,
      RowLocks rowLocks,
      AtomicLong allTableBytes,
      int batchRows) {
    this.store = store;
    this.committer = committer;
    this.rowLocks = rowLocks;
    this.allTableBytes = allTableBytes;
    this.batchRows = batchRows;
    staging = store.newStaging();
  }

  /** Adds whole rows that have passed the stream's constraints. */
  public void append(Relation stream, Batch rows) {
    definitions.putIfAbsent(stream.id(), stream);
    Appending pending = streams.get(stream.id());
    if (pending == null || !pending.stream.equals(stream)) {
      // The stream may be here under an earlier definition, whose rows come first.
      seal();
      pending =
          new Appending(
              stream,
              new Coalescer(
                  batchRows,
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
    if (rowLocks.acquire(this, row, environment)) {
      locks.add(row);
    }
    PendingRows pending = tables.get(table);
    byte[] found =
        pending == null ? store.latest().row(table, key) : pending.get(key, store.latest(), table);
    if (found != null) {
      bases.put(row, PendingRows.checksum(found));
    }
    return found;
  }

  /**
   * Writes a row whose key is locked, or given null deletes it; {@code inserts} says that there was
   * none.
   */
  public void write(Relation table, byte[] key, byte @Nullable [] row, boolean inserts) {
    long bytes = (long) ROW_OVERHEAD + key.length + (row == null ? 0 : row.length);
    tableBytes += bytes;
    if (allTableBytes.addAndGet(bytes) > MOST_TABLE_BYTES && tableBytes > SMALL_TABLE_BYTES) {
      throw new SqlException(
              SqlState.OUT_OF_MEMORY, "open transactions change more table rows than fit in memory")
          .withHint(
              "Commit them in smaller parts, load them into a stream, or give the server a larger heap.");
    }
    definitions.putIfAbsent(table.id(), table);
    long base =
        inserts
            ? PendingRows.ABSENT
            : requireNonNull(bases.remove(new RowLocks.Row(table.id(), ByteBuffer.wrap(key))));
    tables.computeIfAbsent(table.id(), id -> new PendingRows()).write(key, row, base);
  }

  /** Adds a row to a table that has no primary key. */
  public void insert(Relation table, byte[] row) {
    write(table, TableCodec.idKey(store.uniqueId()), row, true);
  }

  /** Forgets the writes to a relation that this transaction has emptied or dropped. */
  public void forget(long relation) {
    seal();
    tables.remove(relation);
    definitions.remove(relation);
    savepoints.forEach(savepoint -> savepoint.tables.remove(relation));

    // Savepoints count appends, so each keeps its place.
    appends.replaceAll(
        append ->
            append.log() == relation ? Append.advance(relation, Timeline.NO_WATERMARK) : append);
  }

  /** Fails unless the rows that it has written to a relation can take some added columns. */
  public void checkWrites(long relation, AddedColumns added, Environment environment) {
    seal();
    new WriteSet(appends, tables, definitions, block)
        .check(relation, added, store.latest(), environment);
  }

  /** Says that its client has seen its statements succeed one by one, after {@code BEGIN}. */
  public void markAsBlock() {
    block = true;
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
    definitions.clear();
    bases.clear();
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
      number =
          committer.publish(
              new WriteSet(appends, tables, definitions, block), further, environment);
      appends.clear();
      tables.clear();
    } finally {
      rollback();
    }
    if (number > 0) {

      store.awaitDurable(number);
    }
    committer.times().add(System.nanoTime() - started);
  }

  private void seal() {
    streams.values().forEach(pending -> pending.rows.flush());
    appends.addAll(staging.drain());
  }

  private void restore(Savepoint savepoint) {
    streams.clear();
    staging.forget();
    tables.forEach((table, rows) -> rows.rollbackTo(savepoint.tables.getOrDefault(table, 0)));
    allTableBytes.addAndGet(savepoint.tableBytes - tableBytes);
    tableBytes = savepoint.tableBytes;
    List<RowLocks.Row> taken = locks.subList(savepoint.locks, locks.size());
    if (!taken.isEmpty()) {
      rowLocks.release(taken);
    }
    taken.clear();
    appends.subList(savepoint.appends, appends.size()).clear();
  }
}
