package sluice.database.transaction;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.storage.Append;
import sluice.storage.Coalescer;
import sluice.storage.Commit;
import sluice.storage.Scratch;
import sluice.storage.Segment;
import sluice.storage.Staging;
import sluice.storage.Store;
import sluice.storage.TableCodec;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.expression.Environment;
import sluice.values.memory.Budget;

/**
 * A client's uncommitted writes. One thread at a time uses it. What outgrows memory goes to disk.
 */
public final class Transaction {

  /** A transaction keeps this much in memory even when the others hold all that there is. */
  private static final long SMALL_TABLE_BYTES = 256 << 10;

  private static final int VERSION_OVERHEAD = 140;
  private static final int LOCK_OVERHEAD = 140;

  private final Store store;
  private final Committer committer;
  private final RowLocks.Holder locks;

  /** The memory that the writes of all open transactions to tables hold. */
  private final AtomicLong allTableBytes;

  private final int batchRows;
  private final Map<Long, Appending> streams = new LinkedHashMap<>();
  private final List<Append> appends = new ArrayList<>();
  private final Map<Long, PendingRows> tables = new LinkedHashMap<>();

  private final List<Savepoint> savepoints = new ArrayList<>();

  /** The earliest definition under which each relation was written. */
  private final Map<Long, Relation> definitions = new HashMap<>();

  private final Staging staging;
  private boolean block;
  private long tableBytes;

  private record Appending(Relation stream, Coalescer rows) {}

  private record Savepoint(int appends, Map<Long, Integer> tables, int locks) {}

  Transaction(
      Store store,
      Committer committer,
      RowLocks rowLocks,
      AtomicLong allTableBytes,
      int batchRows) {
    this.store = store;
    this.committer = committer;
    locks = rowLocks.new Holder(store.newScratch());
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
  public LockedRow lock(long table, byte[] key, Environment environment) {
    if (locks.acquire(table, key, environment)) {
      hold(LOCK_OVERHEAD + key.length);
    }
    PendingRows pending = tables.get(table);
    return new LockedRow(
        key,
        pending == null ? store.latest().row(table, key) : pending.get(key, store.latest(), table));
  }

  /** Writes the row that has a locked key, or given null deletes it. */
  public void write(Relation table, LockedRow locked, byte @Nullable [] row) {
    definitions.putIfAbsent(table.id(), table);
    tables
        .computeIfAbsent(table.id(), id -> new PendingRows(store.newScratch()))
        .write(locked.key(), row, PendingRows.checksum(locked.stored()));
    hold(VERSION_OVERHEAD + locked.key().length + (row == null ? 0 : row.length));
  }

  /** Adds a row to a table that has no primary key. */
  public void insert(Relation table, byte[] row) {
    write(table, new LockedRow(TableCodec.idKey(store.uniqueId()), null), row);
  }

  /** Somewhere for one of its statements to spill. The caller closes it. */
  public Scratch newScratch() {
    return store.newScratch();
  }

  /** Forgets the writes to a relation that this transaction has emptied or dropped. */
  public void forget(long relation) {
    seal();
    Optional.ofNullable(tables.remove(relation)).ifPresent(PendingRows::close);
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
    savepoints.add(new Savepoint(appends.size(), moments, locks.count()));
    return savepoints.size() - 1;
  }

  /** Undoes what followed a savepoint, which stays. */
  public void rollbackTo(int savepoint) {
    restore(savepoints.get(savepoint));
    savepoints.subList(savepoint + 1, savepoints.size()).clear();
  }

  public void rollback() {
    restore(new Savepoint(0, Map.of(), 0));
    tables.clear();
    allTableBytes.addAndGet(-tableBytes);
    tableBytes = 0;
    definitions.clear();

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
      tables.values().forEach(PendingRows::close);
      tables.clear();
    } finally {
      rollback();
    }
    if (number > 0) {

      store.awaitDurable(number);
    }
    committer.times().add(System.nanoTime() - started);
  }

  /** Counts memory, and spills all that it holds if the open transactions have too much. */
  private void hold(long bytes) {
    tableBytes += bytes;
    if (allTableBytes.addAndGet(bytes) > Budget.TRANSACTIONS && tableBytes > SMALL_TABLE_BYTES) {
      tables.values().forEach(PendingRows::spill);
      locks.spill();
      allTableBytes.addAndGet(-tableBytes);
      tableBytes = 0;
    }
  }

  private void seal() {
    streams.values().forEach(pending -> pending.rows.flush());
    appends.addAll(staging.drain());
  }

  private void restore(Savepoint savepoint) {
    streams.clear();
    staging.forget();
    tables.forEach((table, rows) -> rows.rollbackTo(savepoint.tables.getOrDefault(table, 0)));
    locks.keepFirst(savepoint.locks);
    appends.subList(savepoint.appends, appends.size()).clear();
  }
}
