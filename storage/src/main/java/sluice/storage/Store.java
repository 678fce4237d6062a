package sluice.storage;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDB;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.parallel.OrderedTasks;

/** The data folder, open. It numbers clients' commits, and lets concurrent ones share a sync. */
public final class Store implements AutoCloseable {
  private static final int IDS_PER_OPENING_BITS = 40;

  /** How many times {@link #mend} gives way to the snapshots that it would end. */
  private static final int MOST_POSTPONEMENTS = 20;

  private final Path folder;
  private final Acknowledged acknowledged;
  private final Rocks rocks;
  private final PayloadFiles files;
  private final Ingestion ingestion;
  private final ScratchSpace scratch;
  private final Reader latest;
  private final Compactor compactor;

  /**
   * The files that no entry points to any more, in the order of RocksDB's sequence number at that
   * moment.
   */
  private final Queue<Retired> retired = new ConcurrentLinkedQueue<>();

  private final Map<Long, LogTail> tails = new ConcurrentHashMap<>();
  private final Set<Long> followed = ConcurrentHashMap.newKeySet();
  private final AtomicLong ids = new AtomicLong();
  private final ReentrantLock writing = new ReentrantLock();
  private final Condition written = writing.newCondition();
  private final QueuedAppends queued = new QueuedAppends(this);
  private final GroupSync syncs;
  private volatile Stamp last;
  private int postponements;

  /** Whether this opening has been recorded. On a full disk, that waits for the first commit. */
  private boolean recorded;

  private final List<Long> recounted = new ArrayList<>();

  private record Retired(long file, long sequence) {}

  public Store(Path folder) {
    this.folder = folder;
    rocks = new Rocks(folder);
    files = new PayloadFiles(folder.resolve(DataFolder.PAYLOADS));
    scratch = new ScratchSpace(folder.resolve(DataFolder.SCRATCH));
    ingestion = new Ingestion(rocks, files, this::uniqueId);
    latest = new Reader(rocks, files, null, 0, table -> ingestion.withheld().test(table));
    compactor = new Compactor(folder, rocks, latest);
    try {
      last = readLastStamp();
      recover();
      acknowledged = new Acknowledged(folder, last.commit());
    } catch (RuntimeException failure) {
      files.close();
      rocks.close();
      throw failure;
    }
    syncs = new GroupSync(queued::write, this::lastCommit, rocks::sync, acknowledged::advance);
  }

  /** Deletes all that is stored in a folder that is not open. */
  public static void erase(Path folder) {
    try (FileChannel lock = DataFolder.lock(folder)) {
      Stream.of(
              Acknowledged.NAME,
              Reserve.NAME,
              DataFolder.STORE,
              DataFolder.PAYLOADS,
              DataFolder.FORMAT_FILE)
          .forEach(name -> DataFolder.deleteTree(folder.resolve(name)));
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  private Stamp readLastStamp() {
    ByteReader stored = numbers(RecordKind.LAST_COMMIT);
    return new Stamp(stored.readLong(), stored.readLong());
  }

  private void recover() {
    latest
        .records(RecordKind.INGESTION)
        .forEach((file, family) -> ingestion.expect(file, Family.named(family)));
    latest
        .records(RecordKind.LOG_TAIL)
        .forEach((log, stored) -> tails.put(log, counted(log, LogTail.decode(stored))));

    long openings = numbers(RecordKind.OPENINGS).readLong() + 1;
    ids.set(openings << IDS_PER_OPENING_BITS);
    // An opening that died before it was counted may have left files with the ids of this one.
    files.keepOnly(
        Stream.of(RecordKind.FILE, RecordKind.INGESTION)
            .flatMap(kind -> latest.records(kind).keySet().stream())
            .collect(Collectors.toSet()));
    DataFolder.deleteTree(folder.resolve(DataFolder.BACKUPS));
    try (Commit commit = beginRemoval()) {
      commit.apply();
    } catch (SqlException failure) {
      if (failure.state() != SqlState.DISK_FULL) {
        throw failure;
      }
      ingestion.tryFinish();
    }
    rocks.sync();
  }

  /** Format 1 does not store a log's size, so its entries are counted once. */
  private LogTail counted(long log, LogTail tail) {
    if (tail.bytes() != LogTail.UNCOUNTED) {
      return tail;
    }
    long bytes = 0;
    for (long from = tail.stored(); from < tail.end().entry(); from += Keys.PAGE) {
      for (LogEntry entry : latest.entries(log, from, tail.end().entry(), Keys.PAGE)) {
        bytes += latest.bytes(log, entry);
      }
    }
    recounted.add(log);
    return tail.storedFrom(tail.stored(), bytes);
  }

  public Commit begin() {
    rocks.requireRoom();
    return beginRemoval();
  }

  /** A commit that frees room or takes little, which may use the {@link Reserve} of a full disk. */
  public Commit beginRemoval() {
    rocks.requireWritable();
    if (ingestion.isBehind()) {
      writing.lock();
      try {
        ingestion.finish();
      } finally {
        writing.unlock();
      }
    }
    return new Commit(this, rocks, ingestion);
  }

  /** Reads what is committed at the moment of each call. */
  public Reader latest() {
    return latest;
  }

  /** Reads what is committed now, until it is closed. */
  public Reader snapshot() {
    writing.lock();
    try {
      ingestion.tryFinish();
      return new Reader(
          rocks, files, rocks.call(RocksDB::getSnapshot), last.commit(), ingestion.withheld());
    } finally {
      writing.unlock();
    }
  }

  /** The number of the last client's commit. Every log's tail already has its entries. */
  public long lastCommit() {
    return last.commit();
  }

  /** The number and time of the last client's commit. */
  public Stamp lastStamp() {
    return last;
  }

  /** A log's tail; that of an empty log if it does not exist. */
  public LogTail tail(long log) {
    return tails.getOrDefault(log, LogTail.EMPTY);
  }

  /**
   * Says that a table's changes are about to have a reader, before that reader takes its snapshot.
   * Until then, a query may leave them out of the log.
   */
  public void follow(long table) {
    followed.add(table);
  }

  /** Whether {@link #follow} was called since the store was opened. */
  public boolean isFollowed(long table) {
    return followed.contains(table);
  }

  /** A number that is greater than any that this store has given before. */
  public long uniqueId() {
    return ids.incrementAndGet();
  }

  /**
   * An operator's state. Reads see what is committed, and writes go to the commit that the supplier
   * has open.
   */
  public StateStore state(long query, int operator, Supplier<Commit> step) {
    return new StoredState(latest, query, operator, step);
  }

  /** Somewhere for what does not fit in memory. The caller closes it. */
  public Scratch newScratch() {
    return new Scratch(scratch);
  }

  /** Somewhere for a writer to put its batches before it has a commit. */
  public Staging newStaging() {
    return new Staging(this, files);
  }

  /** Frees the disk that removed rows took, as far as no snapshot can still read them. */
  public synchronized void reclaim() {
    scratch.reclaim();
    if (retired.isEmpty()) {
      return;
    }
    long unseen = rocks.oldestVisible();
    // A loss of power must not bring back an entry whose file is gone.
    rocks.sync();
    for (Retired next = retired.peek();
        next != null && next.sequence <= unseen;
        next = retired.peek()) {
      files.delete(next.file);
      retired.remove();
    }
  }

  /**
   * Frees the disk that removed rows took in RocksDB, where that is worth the work. It may take
   * long.
   */
  public void compact() {
    try {
      if (rocks.isWritable()) {
        compactor.run();
      }
    } catch (SqlException failure) {
      if (failure.state() != SqlState.QUERY_CANCELED) {
        throw failure;
      }
    }
  }

  /** Cuts {@link #compact} short for as long as an action runs, such as one that waits for it. */
  public void interruptCompaction(Runnable action) {
    rocks.interruptCompaction(action);
  }

  /**
   * Rewrites the store, so that no file holds anything that was removed before the call. It first
   * waits for the snapshots that are older, and meanwhile calls a pause that may throw.
   */
  public void vacuum(Runnable pause) {
    long removed = rocks.call(RocksDB::getLatestSequenceNumber);
    while (rocks.oldestVisible() < removed) {
      pause.run();
    }
    compactor.vacuum();
    reclaim();
  }

  /** Lets writing resume after a failure, if the disk takes writes again. One thread calls it. */
  public void mend() {
    rocks.tendReserve();
    if (!rocks.canMend()) {
      return;
    }
    writing.lock();
    try {
      if (rocks.hasSnapshots() && postponements++ < MOST_POSTPONEMENTS) {
        return;
      }
      postponements = 0;
      rocks.mend();
      ingestion.tryFinish();
    } finally {
      writing.unlock();
    }
    rocks.tendReserve();
  }

  /** The folder as it is now, once its checksums are found right. */
  public Backup backup(Runnable checkCancelled) {
    Backup backup = checkpoint();
    backup.verify(checkCancelled);
    return backup;
  }

  /** Writers wait while RocksDB flushes its memory to table files. */
  private Backup checkpoint() {
    writing.lock();
    try {
      rocks.requireWritable();
      ingestion.finish();
      List<Path> payloads =
          latest.records(RecordKind.FILE).keySet().stream().map(files::path).toList();
      return new Backup(folder, uniqueId(), rocks, payloads, last.commit());
    } finally {
      writing.unlock();
    }
  }

  /** Returns once a commit, and so every write before it, would survive a loss of power. */
  public void awaitDurable(long commit) {
    try {
      syncs.await(commit);
    } catch (SqlException failure) {
      throw new SqlException(
              SqlState.STATEMENT_COMPLETION_UNKNOWN,
              "the last commit is written but may not be durable: " + failure.getMessage())
          .withHint("Look for its rows before you write them again.");
    }
  }

  /**
   * Publishes a client's commit that only adds to logs, in one write with those that share its
   * sync, and returns once it is durable.
   *
   * @param onWritten runs before that sync, perhaps on another thread
   */
  public void publishDurably(List<Append> appends, long now, Runnable onWritten) {
    CompletableFuture<Long> number =
        queued.add(appends, now).whenComplete((given, failure) -> onWritten.run());
    syncs.sitOutNext();
    awaitDurable(OrderedTasks.await(number));
  }

  /** Waits until a log has an entry of this number, is dropped, or the time is up. */
  public void awaitEntry(long log, long number, long nanos) throws InterruptedException {
    writing.lock();
    try {
      long left = nanos;
      while (left > 0 && tails.containsKey(log) && tail(log).end().entry() <= number) {
        left = written.awaitNanos(left);
      }
    } finally {
      writing.unlock();
    }
  }

  @Override
  public void close() {
    scratch.close();
    files.close();
    rocks.close();
    acknowledged.close();
  }

  /** Leaves files for {@link #reclaim}, and what was removed from RocksDB for {@link #compact}. */
  void retire(List<Long> unused, Map<Family, Long> removed) {
    removed.forEach(compactor::expect);
    for (long file : unused) {
      retired.add(new Retired(file, rocks.call(RocksDB::getLatestSequenceNumber)));
    }
  }

  Optional<LogTail> findTail(long log) {
    return Optional.ofNullable(tails.get(log));
  }

  /**
   * Writes a commit; given the time, as a client's. Returns the number of the last client's commit.
   */
  long write(Commit commit, @Nullable Long now) {
    writing.lock();
    try {
      ingestion.finish();
      Stamp stamp =
          now == null
              ? last
              : new Stamp(last.commit() + commit.numbers(), Math.max(now, last.time()));
      if (now != null) {
        commit.put(RecordKind.LAST_COMMIT, 0, Family.key(stamp.commit(), stamp.time()));
      }
      if (!recorded) {
        commit.put(RecordKind.OPENINGS, 0, Family.key(ids.get() >>> IDS_PER_OPENING_BITS));
        recounted.forEach(log -> commit.changeTail(log, UnaryOperator.identity()));
      }
      commit
          .write(stamp)
          .forEach((log, tail) -> tails.compute(log, (id, old) -> tail.orElse(null)));
      recorded = true;
      last = stamp;
      written.signalAll();
      ingestion.tryFinish();
      return stamp.commit();
    } finally {
      writing.unlock();
    }
  }

  private ByteReader numbers(RecordKind kind) {
    byte[] stored = latest.record(kind, 0);
    return new ByteReader(stored == null ? new byte[2 * Long.BYTES] : stored);
  }
}
