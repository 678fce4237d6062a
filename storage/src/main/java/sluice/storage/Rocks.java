package sluice.storage;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;
import sluice.values.bytes.ByteReader;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.memory.Budget;

/**
 * An open RocksDB. Every call goes through {@link #call}, so none can reach freed native memory.
 *
 * <p>After a write has failed, RocksDB's log may end in half a record. Reads go on, and every write
 * is refused with the same error until {@link #mend} has opened the files anew.
 */
final class Rocks implements AutoCloseable {
  private final Deque<AutoCloseable> resources = new ArrayDeque<>();
  private final List<ColumnFamilyHandle> handles = new ArrayList<>();
  private final ReentrantReadWriteLock lifetime = new ReentrantReadWriteLock();
  private final Path folder;
  private final Path path;
  private final WriteAheadLog log;
  private final RocksSettings settings;
  private final Reserve reserve;
  private final ManualCompaction compaction = new ManualCompaction();
  private final WriteOptions unsynced;
  private @Nullable RocksDB db;
  private boolean closed;

  /** Counts the openings. A snapshot dies with the one in which it was taken. */
  private volatile int opening;

  private volatile @Nullable SqlException refusal;

  /**
   * The system reports a failed sync once, so no later one proves anything until the next opening.
   */
  private volatile boolean syncFailed;

  /** The checksum of the records when writing stopped, which the next opening must give back. */
  private @Nullable Long expectedRecords;

  /** Something to do with the database. */
  interface Call<T> {
    T on(RocksDB db) throws RocksDBException;
  }

  /** Something to do with the database or a write batch, without a result. */
  interface Action {
    void on(RocksDB db) throws RocksDBException;
  }

  Rocks(Path folder) {
    RocksDB.loadLibrary();
    this.folder = folder;
    path = DataFolder.prepare(folder);
    log = new WriteAheadLog(path);
    reserve = new Reserve(folder);
    settings = own(new RocksSettings(Budget.HEAP, reserve.logBytes()));
    unsynced = own(new WriteOptions());
    try {
      own(DataFolder.lock(folder));
      verify();
      start();
    } catch (RocksDBException cause) {
      release();

      throw Failures.of(cause);
    } catch (RuntimeException failure) {
      release();
      throw failure;
    }
  }

  /** Checks, without writing, that the files hold every commit that was acknowledged. */
  private void verify() throws RocksDBException {
    long acknowledged = Acknowledged.read(folder);
    if (Files.notExists(path.resolve("CURRENT"))) {
      if (acknowledged > 0 || DataFolder.holdsRows(folder)) {
        throw Failures.damaged("file \"store/CURRENT\" of the data folder is missing");
      }
    } else if (acknowledged > 0) {
      byte[] last = open(false).get(RecordKind.LAST_COMMIT.key(0));
      long found = last == null ? 0 : new ByteReader(last).readLong();
      shut();
      if (found < acknowledged) {
        throw Failures.damaged(
                "the log in \"%s\" is damaged or missing: it ends at commit %d, but commit %d was acknowledged"
                    .formatted(path, found, acknowledged))
            .withHint(
                "Put the log back, or restore a backup. To give up the commits that are lost, delete \"%s\"."
                    .formatted(folder.resolve(Acknowledged.NAME)));
      }
    }
  }

  /** On a full disk it opens on the reserve, or else for reading until {@link #mend} succeeds. */
  private void start() throws RocksDBException {
    boolean isNew = Files.notExists(path.resolve("CURRENT"));
    SqlException failure = tryOpen();
    if (failure != null && failure.state() == SqlState.DISK_FULL && !isNew) {
      reserve.release();
      failure = tryOpen();
    }
    if (failure == null) {
      return;
    }
    if (failure.state() != SqlState.DISK_FULL || isNew) {
      throw String.valueOf(failure.getMessage()).contains("LOCK")
          ? DataFolder.inUse(folder)
          : failure;
    }
    refusal = failure;
    open(false);
  }

  /** Opens for writing, or returns why it cannot. */
  private @Nullable SqlException tryOpen() {
    try {
      DataFolder.upgrade(folder);
      open(true);
      return null;
    } catch (RocksDBException cause) {
      return Failures.of(cause);
    } catch (SqlException failure) {
      return failure;
    }
  }

  private RocksDB open(boolean writable) throws RocksDBException {
    DBOptions options = settings.database();
    // A compaction would take the room that the reserve has made.
    List<ColumnFamilyDescriptor> families = settings.families(!reserve.isSpent());
    RocksDB opened =
        writable
            ? RocksDB.open(options, path.toString(), families, handles)
            : RocksDB.openReadOnly(options, path.toString(), families, handles);
    db = opened;
    return opened;
  }

  private void shut() {
    handles.forEach(ColumnFamilyHandle::close);
    handles.clear();
    if (db != null) {
      db.close();
      db = null;
    }
    opening++;
  }

  /** How to write a table file for a family. */
  Options fileOptions(Family family) {
    return settings.file(family);
  }

  ColumnFamilyHandle handle(Family family) {
    return handles.get(family.ordinal());
  }

  <T> T call(Call<T> call) {
    lifetime.readLock().lock();
    try {
      if (closed) {
        throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
      }
      if (db == null) {
        throw Failures.again(requireNonNull(refusal));
      }
      return call.on(db);
    } catch (RocksDBException cause) {
      throw Failures.of(cause);
    } finally {
      lifetime.readLock().unlock();
    }
  }

  void run(Action action) {
    call(
        open -> {
          action.on(open);
          return true;
        });
  }

  int opening() {
    return opening;
  }

  /** Frees something that belongs to an opening, unless its end already has. */
  void free(int owner, Consumer<RocksDB> action) {
    lifetime.readLock().lock();
    try {
      if (db != null && owner == opening) {
        action.accept(db);
      }
    } finally {
      lifetime.readLock().unlock();
    }
  }

  void write(WriteBatch batch) {
    change(open -> open.write(unsynced, batch));
  }

  /** Runs an action that writes. If it fails, writing stops. */
  void change(Action action) {
    run(
        open -> {
          requireWritable();
          try {
            action.on(open);
          } catch (RocksDBException cause) {
            refusal = Failures.of(cause);
            throw cause;
          }
        });
  }

  boolean hasSnapshots() {
    return db != null && call(open -> open.getLongProperty("rocksdb.num-snapshots")) > 0;
  }

  void requireWritable() {
    SqlException reason = refusal;
    if (reason != null) {
      throw Failures.again(reason);
    }
  }

  boolean isWritable() {
    return refusal == null;
  }

  /** As {@link #requireWritable}, for a commit that may take more room than it frees. */
  void requireRoom() {
    requireWritable();
    if (reserve.isSpent()) {
      throw Failures.full("it has room only to drop or trim something");
    }
  }

  /** Gives up the reserve if writing has stopped for lack of room, and else keeps it up. */
  void tendReserve() {
    SqlException reason = refusal;
    boolean wasSpent = reserve.isSpent();
    if (reason == null) {
      reserve.tend();
      if (wasSpent && !reserve.isSpent()) {
        change(open -> open.enableAutoCompaction(handles));
      }
    } else if (reason.state() == SqlState.DISK_FULL && !log.hasRoom()) {
      reserve.release();
    }
  }

  long property(Family family, String name) {
    return call(open -> open.getLongProperty(handle(family), "rocksdb." + name));
  }

  /** No snapshot sees what was removed at or before this sequence number. */
  long oldestVisible() {
    long latest = call(RocksDB::getLatestSequenceNumber);
    long oldest = property(Family.RECORDS, "oldest-snapshot-sequence");
    return oldest == 0 ? latest : Math.min(oldest, latest);
  }

  /** Moves all memtables to table files, after which the log is empty. */
  void flush() {
    change(
        open -> {
          try (FlushOptions waiting =
              new FlushOptions().setWaitForFlush(true).setAllowWriteStall(true)) {
            open.flush(waiting, handles);
          }
        });
  }

  void interruptCompaction(Runnable action) {
    compaction.cancelWhile(action);
  }

  /** Rewrites a family's table files and, if asked to, its blob files. */
  void compact(Family family, boolean blobs) {
    requireWritable();
    run(open -> compaction.run(open, handle(family), blobs));
  }

  /** Makes every write so far durable, even if a later one has failed. */
  void sync() {
    run(
        open -> {
          if (refusal == null) {
            try {
              open.syncWal();
              return;
            } catch (RocksDBException cause) {
              // RocksDB also refuses to sync because another thread's write has just failed.
              if (!String.valueOf(cause.getMessage()).contains("previous error")) {
                syncFailed = true;
                refusal = Failures.of(cause);
              }
            }
          }
          if (syncFailed) {
            requireWritable();
          }
          try {
            log.sync();
          } catch (SqlException failure) {
            syncFailed = true;
            refusal = Failures.again(failure);
            throw failure;
          }
        });
  }

  /** Whether writing has stopped for a reason that seems to have passed. */
  boolean canMend() {
    SqlException reason = refusal;
    return reason != null && reason.state() != SqlState.DATA_CORRUPTED && log.hasRoom();
  }

  /**
   * Opens the files anew, which moves the log's whole records into table files. If that fails they
   * are opened for reading. The caller holds the store's write lock.
   */
  void mend() {
    compaction.cancelWhile(lifetime.writeLock()::lock);
    try {
      if (closed) {
        return;
      }
      if (expectedRecords == null) {
        expectedRecords = recordsChecksum();
      }
      shut();
      SqlException failure = tryOpen();
      if (failure != null) {
        refusal = failure;
        open(false);
        return;
      }
      if (expectedRecords == recordsChecksum()) {
        expectedRecords = null;
        syncFailed = false;
        refusal = null;
      } else {
        refusal =
            new SqlException(
                    SqlState.DATA_CORRUPTED,
                    "after a failed write, the disk does not hold what was written to it")
                .withHint("Restart the server.");
        shut();
      }
    } catch (RocksDBException cause) {
      throw Failures.of(cause);
    } finally {
      lifetime.writeLock().unlock();
    }
  }

  /** Every commit changes a record, so equal records mean equal commits. */
  private long recordsChecksum() {
    return call(
        open -> {
          CRC32C checksum = new CRC32C();
          try (RocksIterator records = open.newIterator()) {
            for (records.seekToFirst(); records.isValid(); records.next()) {
              byte[] key = records.key();
              // Whether a table file has been adopted is in doubt after a failure, and need not be
              // known.
              if (key[0] != RecordKind.INGESTION.prefix()[0]) {
                checksum.update(key);
                checksum.update(records.value());
              }
            }
            records.status();
          }
          return checksum.getValue();
        });
  }

  @Override
  public void close() {
    compaction.cancelWhile(lifetime.writeLock()::lock);
    try {
      closed = true;
      release();
    } finally {
      lifetime.writeLock().unlock();
    }
  }

  private <T extends AutoCloseable> T own(T resource) {
    resources.push(resource);
    return resource;
  }

  private void release() {
    shut();
    while (!resources.isEmpty()) {
      try {
        resources.pop().close();
      } catch (Exception cause) {
        throw new IllegalStateException("cannot close the store", cause);
      }
    }
  }
}
