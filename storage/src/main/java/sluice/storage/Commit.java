package sluice.storage;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.WriteBatch;
import sluice.values.Lists;
import sluice.values.bytes.ByteReader;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.parallel.OrderedTasks;

/**
 * Writes that become visible together, or not at all.
 *
 * <p>A client's commit is <em>published</em>: it gets the next commit number. A query's step is
 * <em>applied</em>: it gets no number, and its rows carry that of the client's commit which caused
 * them. Either is built without a lock, so appends to a log cannot know their offsets yet. They are
 * <em>deferred</em>, and placed at the log's end once {@link #write} holds the store's write lock.
 *
 * <p>Ranges are deleted before single keys are written, whatever the order of the calls. So a
 * commit can clear a window's state and then store one key in that range again.
 */
public final class Commit implements AutoCloseable {
  /** A payload up to this size lies in its entry. */
  private static final int INLINE_BYTES = 2048;

  private final Store store;
  private final Rocks rocks;
  private final WriteBatch batch = new WriteBatch();

  /** The changes of logs. Each gets the stamp of the last commit number, once that is known. */
  private final List<Consumer<Stamp>> deferred = new ArrayList<>();

  /** The logs that it changes, with their new tails. A log that it drops has none. */
  private final Map<Long, Optional<LogTail>> tails = new HashMap<>();

  private final Staging staging;
  private final List<Long> unusedFiles = new ArrayList<>();

  /** The bytes that it removes from each family, or 1 where it does not know how many. */
  private final Map<Family, Long> removed = new EnumMap<>(Family.class);

  private final List<Scratch> scratches = new ArrayList<>();
  private long bytes;

  private final Ingestion ingestion;
  private final SortedWrites state;
  private final SortedWrites rows;
  private int numbers = 1;
  private boolean written;

  Commit(Store store, Rocks rocks, Ingestion ingestion) {
    this.ingestion = ingestion;
    state = new SortedWrites(Family.STATE, ingestion, store.newScratch());
    rows = new SortedWrites(Family.ROWS, ingestion, store.newScratch());
    staging = store.newStaging();
    this.store = store;
    this.rocks = rocks;
  }

  /** Roughly the size so far. */
  public long bytes() {
    return bytes + staging.heldBytes() + state.bytes() + rows.bytes();
  }

  public void put(RecordKind kind, long id, byte[] value) {
    put(Family.RECORDS, kind.key(id), value);
  }

  public void delete(RecordKind kind, long id) {
    delete(Family.RECORDS, kind.key(id));
  }

  /** Stores a row or, given null, deletes it. */
  public void setRow(long table, byte[] key, byte @Nullable [] row) {
    rows.add(Family.key(table, key), row);
  }

  /** The writes to state. */
  SortedWrites state() {
    return state;
  }

  /** The writes to tables. */
  SortedWrites rows() {
    return rows;
  }

  /** Somewhere to spill, until this commit is closed. */
  public Scratch newScratch() {
    Scratch scratch = store.newScratch();
    scratches.add(scratch);
    return scratch;
  }

  public void createLog(long log) {
    defer(stamp -> tails.put(log, Optional.of(LogTail.EMPTY)));
  }

  /** Deletes a log, and the rows if it is a table's. Its id is never used again. */
  public void dropLog(long log) {
    defer(
        stamp -> {
          tails.put(log, Optional.empty());
          delete(RecordKind.LATENESS, log);
          put(RecordKind.DROPPED_LOG, log, new byte[0]);
          store
              .latest()
              .records(RecordKind.FILE)
              .forEach(
                  (file, use) -> {
                    if (new ByteReader(use).readLong() == log) {
                      dropFile(file);
                    }
                  });
          Stream.of(Family.ENTRIES, Family.PAYLOADS, Family.ROWS)
              .forEach(family -> deleteRange(family, Family.key(log), Family.key(log + 1)));
        });
  }

  /** Deletes the state under an id, which never has state again. */
  public void dropState(long query) {
    put(RecordKind.DROPPED_STATE, query, new byte[0]);
    deleteRange(Family.STATE, Family.key(query), Family.key(query + 1));
  }

  /** Changes a log's tail, if the log exists. */
  public void changeTail(long log, UnaryOperator<LogTail> change) {
    defer(stamp -> tails.put(log, tail(log).map(change)));
  }

  /** Deletes the first entries of a log. */
  public void remove(long log, List<LogEntry> first) {
    for (LogEntry entry : first) {
      long size = store.latest().bytes(log, entry);
      removed.put(Family.ENTRIES, 1L);
      delete(Family.ENTRIES, Family.key(log, entry.number()));
      Location location = entry.segment().location();
      if (location instanceof Location.Keyed keyed) {
        delete(Family.PAYLOADS, Family.key(log, keyed.id()));
        removed.merge(Family.PAYLOADS, size, Long::sum);
      } else if (location instanceof Location.Filed filed
          && Arrays.equals(
              store.latest().record(RecordKind.FILE, filed.file()),
              Family.key(log, entry.number()))) {
        dropFile(filed.file());
      }
      changeTail(
          log, tail -> tail.storedFrom(entry.number() + 1, Math.max(0, tail.bytes() - size)));
    }
  }

  /** Adds to a log. If the log has been dropped meanwhile, the rows go with it. */
  public void append(Append append) {
    takeStaged();
    add(append);
  }

  /** As {@link Staging#add}, for rows that are not encoded yet. */
  public void append(
      Changes changes, Relation.@Nullable Watermark watermark, Function<Segment, Append> describe) {
    staging.add(changes, watermark, describe);
  }

  /**
   * Starts another client's commit within this write, so that concurrent clients share it. The
   * appends that follow get the next commit number.
   */
  void startAnother() {
    takeStaged();
    numbers++;
  }

  /** How many clients' commits it holds, each of which takes a number when it is published. */
  int numbers() {
    return numbers;
  }

  private void takeStaged() {
    staging.drain().forEach(this::add);
  }

  private void defer(Consumer<Stamp> action) {
    takeStaged();
    deferred.add(action);
  }

  private void add(Append append) {
    Segment segment =
        append.segment().size() > INLINE_BYTES
            ? putPayload(append.log(), append.segment())
            : append.segment();
    bytes += segment.size();
    int place = numbers;
    deferred.add(
        last -> {
          LogTail tail = tail(append.log()).orElse(null);
          if (tail != null) {
            Stamp stamp = new Stamp(last.commit() - numbers + place, last.time());
            addEntry(tail, append, segment, append.cause() == null ? stamp : append.cause());
          } else if (segment.location() instanceof Location.Keyed keyed) {
            delete(Family.PAYLOADS, Family.key(append.log(), keyed.id()));
          }
        });
  }

  private void addSorted() {
    if (state.isEmpty() && rows.isEmpty()) {
      return;
    }
    OrderedTasks<List<SortedWrites.Write>> sorting = new OrderedTasks<>();
    try {
      sorting.add(false, state::finish);
      sorting.add(state.isLarge() && rows.isLarge(), rows::finish);
      for (SortedWrites writes : List.of(state, rows)) {
        for (SortedWrites.Write write : sorting.take()) {
          if (write.value() == null) {
            delete(writes.family(), write.key());
          } else {
            put(writes.family(), write.key(), write.value());
          }
        }
        writes
            .files()
            .forEach(file -> put(RecordKind.INGESTION, file, writes.family().storedName()));
      }
    } finally {
      sorting.clear();
    }
  }

  private void dropFile(long file) {
    delete(RecordKind.FILE, file);
    unusedFiles.add(file);
  }

  /**
   * Adds an entry at the end of a log.
   *
   * <p>A stream that several queries write has the least of their watermarks. If this writer has
   * reached 10:05 and another only 10:00, the entry closes at 10:00.
   *
   * <p>Commit numbers never fall within a log. If a query writes rows for commit 7 after a client
   * has appended commit 9, they are stamped 9, and the tail notes that in {@link LogTail#raised}.
   */
  private void addEntry(LogTail tail, Append append, Segment segment, Stamp cause) {
    boolean inherits = tail.writers().containsKey(append.writer());
    long cap = inherits ? tail.others(append.writer()) : Long.MAX_VALUE;
    long closing = Math.max(tail.watermark(), Math.min(append.watermark(), cap));
    LogTail next =
        inherits
            ? tail.withWriter(
                append.writer(),
                Math.max(append.watermark(), requireNonNull(tail.writers().get(append.writer()))))
            : tail;
    if (segment.rows() > 0 || closing > tail.watermark()) {
      Stamp stamp = new Stamp(Math.max(cause.commit(), tail.commit()), cause.time());
      LogEntry entry =
          new LogEntry(
              tail.end().entry(),
              stamp,
              tail.end().offset(),
              tail.watermark(),
              closing,
              cap,
              append.hidden(),
              segment);
      put(Family.ENTRIES, Family.key(append.log(), entry.number()), entry.encode());
      if (segment.location() instanceof Location.Filed filed) {
        put(RecordKind.FILE, filed.file(), Family.key(append.log(), entry.number()));
      }
      next =
          next.after(
              entry, store.latest().bytes(append.log(), entry), stamp.commit() > cause.commit());
    }
    tails.put(append.log(), Optional.of(next));
  }

  /**
   * Commits for a client, under the next number, and returns it. It is durable after {@link
   * Store#awaitDurable}.
   */
  public long publish(long now) {
    return finish(now);
  }

  /**
   * Commits a query's step, or housekeeping. It takes no number, and no client waits for its sync.
   */
  public void apply() {
    finish(null);
  }

  @Override
  public void close() {
    try (batch) {
      scratches.forEach(Scratch::close);
      state.close();
      rows.close();
      staging.close();
      if (!written) {
        Lists.concat(state.files(), rows.files()).forEach(ingestion::abandon);
      }
    }
  }

  private long finish(@Nullable Long now) {
    takeStaged();
    addSorted();
    staging.sync();

    long number = store.write(this, now);
    if (rows.deletes()) {
      removed.put(Family.ROWS, 1L);
    }
    store.retire(unusedFiles, removed);
    return number;
  }

  /** Writes, under the store's write lock, and returns the tails that changed. */
  Map<Long, Optional<LogTail>> write(Stamp stamp) {
    deferred.forEach(action -> action.accept(stamp));
    tails.forEach(
        (log, tail) ->
            tail.ifPresentOrElse(
                kept -> put(RecordKind.LOG_TAIL, log, kept.encode()),
                () -> delete(RecordKind.LOG_TAIL, log)));
    rocks.write(batch);
    written = true;
    for (SortedWrites writes : List.of(state, rows)) {
      writes.files().forEach(file -> ingestion.expect(file, writes.family()));
    }
    return tails;
  }

  private Segment putPayload(long log, Segment segment) {
    long id = store.uniqueId();
    put(Family.PAYLOADS, Family.key(log, id), ((Location.Inline) segment.location()).bytes());
    return segment.at(new Location.Keyed(id, segment.size()));
  }

  void put(Family family, byte[] key, byte[] value) {
    bytes += key.length + value.length;
    rocks.run(db -> batch.put(rocks.handle(family), key, value));
  }

  void delete(Family family, byte[] key) {
    bytes += key.length;
    rocks.run(db -> batch.delete(rocks.handle(family), key));
  }

  void deleteRange(Family family, byte[] from, byte[] to) {
    rocks.run(db -> batch.deleteRange(rocks.handle(family), from, to));
  }

  private Optional<LogTail> tail(long log) {
    return tails.computeIfAbsent(log, store::findTail);
  }
}
