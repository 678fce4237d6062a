package sluice.storage;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Range;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.SizeApproximationFlag;
import org.rocksdb.Slice;
import org.rocksdb.Snapshot;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Reads the store, either as it was at one moment or as it is at each call. Closing lets go of that
 * moment.
 */
public final class Reader implements AutoCloseable {
  /** About what an entry takes besides its rows. */
  private static final int ENTRY_BYTES = 48;

  private static final long SMALL_BYTES = 16 << 10;

  private final Rocks rocks;
  private final PayloadFiles files;
  private final @Nullable Snapshot snapshot;
  private final ReadOptions options;
  private final long commit;
  private final int opening;
  private final LongPredicate withheld;
  private boolean closed;

  Reader(
      Rocks rocks,
      PayloadFiles files,
      @Nullable Snapshot snapshot,
      long commit,
      LongPredicate withheld) {
    this.withheld = withheld;
    opening = rocks.opening();
    this.files = files;
    this.rocks = rocks;
    this.snapshot = snapshot;
    this.commit = commit;
    options = new ReadOptions().setSnapshot(snapshot);
  }

  /** The last client's commit that a snapshot holds. */
  public long commit() {
    return commit;
  }

  public byte @Nullable [] record(RecordKind kind, long id) {
    return get(Family.RECORDS, kind.key(id));
  }

  public Map<Long, byte[]> records(RecordKind kind) {
    Map<Long, byte[]> found = new LinkedHashMap<>();
    for (StateStore.Entry entry :
        read(Family.RECORDS, kind.prefix(), Keys.beyond(kind.prefix()), Integer.MAX_VALUE, 1)) {
      found.put(new ByteReader(entry.key()).readLong(), entry.value());
    }
    return found;
  }

  /** A log's tail; that of an empty log if it does not exist. */
  public LogTail tail(long log) {
    byte[] stored = record(RecordKind.LOG_TAIL, log);
    return stored == null ? LogTail.EMPTY : LogTail.decode(stored);
  }

  /** Up to {@code limit} entries of a log, numbered from {@code from} up to {@code to}. */
  public List<LogEntry> entries(long log, long from, long to, int limit) {
    if (from + 1 == to) {
      return Stream.ofNullable(get(Family.ENTRIES, Family.key(log, from)))
          .map(stored -> LogEntry.decode(from, stored))
          .toList();
    }
    return read(
            Family.ENTRIES,
            Family.key(log, from),
            Family.key(log, Math.max(from, to)),
            limit,
            Long.BYTES)
        .stream()
        .map(entry -> LogEntry.decode(new ByteReader(entry.key()).readLong(), entry.value()))
        .toList();
  }

  /**
   * The number of the entry that holds an offset; of the first if that is earlier, or of the last
   * if it is later.
   */
  public long entryAt(long log, LogTail tail, long offset) {
    long low = tail.start().entry();
    long high = tail.end().entry() - 1;
    while (low < high) {
      long middle = (low + high + 1) >>> 1;
      if (entries(log, middle, middle + 1, 1).stream()
          .allMatch(entry -> entry.firstOffset() <= offset)) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  /** The rows of a segment of a log. */
  public Payload payload(long log, Segment segment) {
    Location location = segment.location();
    byte[] bytes;
    if (location instanceof Location.Filed filed) {
      bytes = files.read(filed);
      if (bytes == null && record(RecordKind.FILE, filed.file()) != null) {
        throw files.damaged(filed.file(), "is missing");
      }
    } else {
      bytes =
          location instanceof Location.Keyed keyed
              ? get(Family.PAYLOADS, Family.key(log, keyed.id()))
              : ((Location.Inline) location).bytes();
    }
    if (bytes == null) {
      throw new SqlException(
          SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE, "the rows being read have been removed");
    }
    return new Payload(bytes);
  }

  public byte @Nullable [] row(long table, byte[] key) {
    requireWhole(table);
    return get(Family.ROWS, Family.key(table, key));
  }

  /** A page of a table's rows, from one key up to another or to the end. */
  public Page rows(long table, byte[] from, byte @Nullable [] to, int limit) {
    requireWhole(table);
    return page(
        Family.ROWS,
        Family.key(table, from),
        to == null ? Family.key(table + 1) : Family.key(table, to),
        limit,
        Long.BYTES);
  }

  /** The size of a query's state: exact while it is small, then RocksDB's estimate. */
  public long stateBytes(long query) {
    Page first = page(Family.STATE, Family.key(query), Family.key(query + 1), 10_000, Long.BYTES);
    return first.isFull()
        ? Math.max(first.bytes(), room(Family.STATE, Family.key(query), Family.key(query + 1)))
        : first.bytes();
  }

  /** The room that a table's rows take, with those removed that have yet to be compacted away. */
  public long rowBytes(long table) {
    long room = room(Family.ROWS, Family.key(table), Family.key(table + 1));
    // RocksDB estimates by blocks, and so may miss a small table.
    return room >= SMALL_BYTES
        ? room
        : Math.max(
            room,
            Math.min(
                SMALL_BYTES,
                page(Family.ROWS, Family.key(table), Family.key(table + 1), 256, 0).bytes()));
  }

  /** What an entry adds to {@link LogTail#bytes}. */
  public long bytes(long log, LogEntry entry) {
    Location location = entry.segment().location();
    return ENTRY_BYTES
        + (location instanceof Location.Keyed keyed && keyed.length() == Location.Keyed.UNKNOWN
            ? measure(log, keyed)
            : entry.segment().payloadBytes());
  }

  /** A damaged payload is for its readers to report, and counts as nothing. */
  private int measure(long log, Location.Keyed payload) {
    try {
      byte[] stored = get(Family.PAYLOADS, Family.key(log, payload.id()));
      return stored == null ? 0 : stored.length;
    } catch (SqlException failure) {
      if (failure.state() != SqlState.DATA_CORRUPTED) {
        throw failure;
      }
      return 0;
    }
  }

  /** RocksDB's estimate of a range's bytes in table files and in memory, live or not. */
  long room(Family family, byte[] from, byte[] to) {
    return rocks.call(
        db -> {
          try (Slice low = new Slice(from);
              Slice high = new Slice(to)) {
            return db.getApproximateSizes(
                    rocks.handle(family),
                    List.of(new Range(low, high)),
                    SizeApproximationFlag.INCLUDE_FILES,
                    SizeApproximationFlag.INCLUDE_MEMTABLES)[0];
          }
        });
  }

  byte @Nullable [] get(Family family, byte[] key) {
    return call(db -> Optional.ofNullable(db.get(rocks.handle(family), options, key))).orElse(null);
  }

  List<byte @Nullable []> getAll(Family family, List<byte[]> keys) {
    return call(
        db ->
            db.multiGetAsList(
                options, Collections.nCopies(keys.size(), rocks.handle(family)), keys));
  }

  /** As {@link #page}, however large the entries are. */
  List<StateStore.Entry> read(Family family, byte[] from, byte[] to, int limit, int strip) {
    Page page = page(family, from, to, limit, strip);
    List<StateStore.Entry> found = page.entries();
    while (page.isFull() && found.size() < limit) {
      page =
          page(
              family,
              Keys.join(Arrays.copyOf(from, strip), page.end(to)),
              to,
              limit - found.size(),
              strip);
      found.addAll(page.entries());
    }
    return found;
  }

  /** Entries of a range, with {@code strip} bytes taken off the front of each key. */
  Page page(Family family, byte[] from, byte[] to, int limit, int strip) {
    return call(
        db -> {
          try (Slice end = new Slice(to);
              ReadOptions bounded =
                  new ReadOptions().setSnapshot(snapshot).setIterateUpperBound(end);
              RocksIterator cursor = db.newIterator(rocks.handle(family), bounded)) {
            return page(cursor, from, limit, strip);
          }
        });
  }

  static Page page(RocksIterator cursor, byte[] from, int limit, int strip)
      throws RocksDBException {
    Page page = new Page(limit);
    for (cursor.seek(from); !page.isFull() && cursor.isValid(); ) {
      byte[] key = cursor.key();
      page.add(new StateStore.Entry(Arrays.copyOfRange(key, strip, key.length), cursor.value()));
      // Stepping past the last entry that is wanted could cross any number of deletions.
      if (!page.isFull()) {
        cursor.next();
      }
    }
    cursor.status();
    return page;
  }

  private void requireWhole(long table) {
    if (withheld.test(table)) {
      throw new SqlException(
          SqlState.DISK_FULL,
          "the table cannot be read until the disk takes the rest of its last commit");
    }
  }

  private <T> T call(Rocks.Call<T> read) {
    if (closed) {
      throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the snapshot being read is closed");
    }
    return rocks.call(
        db -> {
          if (snapshot != null && opening != rocks.opening()) {
            throw new SqlException(
                    SqlState.IO_ERROR,
                    "the snapshot being read ended when the store recovered from a failed write")
                .withHint("Run the statement again.");
          }
          return read.on(db);
        });
  }

  @Override
  public void close() {
    if (!closed && snapshot != null) {
      closed = true;
      options.close();
      rocks.free(opening, db -> db.releaseSnapshot(snapshot));
    }
  }
}
