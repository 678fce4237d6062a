package sluice.storage;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompressionType;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksObject;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.memory.Budget;

/**
 * A second RocksDB, for what does not fit in memory until a step, a statement or a transaction
 * ends. It has no log and is never synced. It is opened for its first user, and deleted when it has
 * none, and at every start.
 */
final class ScratchSpace implements AutoCloseable {
  private static final long MEMTABLE_BYTES = Math.min(32 << 20, Budget.BUFFER);
  private static final int OPEN_FILES = 64;

  private final Path path;
  private final ReentrantReadWriteLock lifetime = new ReentrantReadWriteLock();
  private final AtomicInteger users = new AtomicInteger();
  private final AtomicLong ids = new AtomicLong();
  private @Nullable Open open;
  private boolean closed;

  private record Open(RocksDB db, Options options, LRUCache blocks, BloomFilter filter) {}

  ScratchSpace(Path path) {
    this.path = path;
    DataFolder.deleteTree(path);
  }

  /** Keeps the space open until {@link #leave}, and returns the id that starts the user's keys. */
  long enter() {
    lifetime.writeLock().lock();
    try {
      requireNotClosed();
      if (open == null) {
        open = create();
      }
      users.incrementAndGet();
      return ids.incrementAndGet();
    } finally {
      lifetime.writeLock().unlock();
    }
  }

  /** Deletes a user's keys. If that fails, they go when the whole space does. */
  void leave(long id) {
    try (WriteBatch batch = new WriteBatch()) {
      batch.deleteRange(Family.key(id), Family.key(id + 1));
      write(batch);
    } catch (RocksDBException | SqlException failure) {
      System.getLogger(ScratchSpace.class.getName())
          .log(System.Logger.Level.DEBUG, "spilled rows stay on disk for now", failure);
    } finally {
      users.decrementAndGet();
    }
  }

  void write(WriteBatch batch) {
    call(
        db -> {
          try (WriteOptions unlogged = new WriteOptions().setDisableWAL(true)) {
            db.write(unlogged, batch);
            return true;
          }
        });
  }

  <T> T call(Rocks.Call<T> call) {
    lifetime.readLock().lock();
    try {
      requireNotClosed();
      return call.on(requireNonNull(open).db);
    } catch (RocksDBException cause) {
      throw Failures.of(cause);
    } finally {
      lifetime.readLock().unlock();
    }
  }

  /** Gives the disk back, if nobody uses the space. That also clears a failed write. */
  void reclaim() {
    if (users.get() == 0) {
      lifetime.writeLock().lock();
      try {
        if (users.get() == 0) {
          delete();
        }
      } finally {
        lifetime.writeLock().unlock();
      }
    }
  }

  @Override
  public void close() {
    lifetime.writeLock().lock();
    try {
      closed = true;
      delete();
    } finally {
      lifetime.writeLock().unlock();
    }
  }

  private Open create() {
    LRUCache blocks = new LRUCache(MEMTABLE_BYTES);
    BloomFilter filter = new BloomFilter(10);
    Options options =
        new Options()
            .setCreateIfMissing(true)
            .setAvoidFlushDuringShutdown(true)
            .setInfoLogLevel(InfoLogLevel.ERROR_LEVEL)
            .setAllowFAllocate(false)
            .setMaxOpenFiles(OPEN_FILES)
            .setWriteBufferSize(MEMTABLE_BYTES)
            .setMemtableWholeKeyFiltering(true)
            .setMemtablePrefixBloomSizeRatio(0.05)
            .setMemtableMaxRangeDeletions(100)
            .setCompressionType(CompressionType.LZ4_COMPRESSION)
            .setTableFormatConfig(
                new BlockBasedTableConfig()
                    .setBlockCache(blocks)
                    .setFilterPolicy(filter)
                    .setIndexType(IndexType.kTwoLevelIndexSearch)
                    .setPartitionFilters(true)
                    .setCacheIndexAndFilterBlocks(true));
    try {
      DataFolder.deleteTree(path);
      return new Open(RocksDB.open(options, path.toString()), options, blocks, filter);
    } catch (RocksDBException cause) {
      List.of(options, blocks, filter).forEach(RocksObject::close);
      throw Failures.of(cause);
    }
  }

  private void delete() {
    Open ended = open;
    if (ended != null) {
      open = null;
      List.of(ended.db, ended.options, ended.blocks, ended.filter).forEach(RocksObject::close);
      DataFolder.deleteTree(path);
    }
  }

  private void requireNotClosed() {
    if (closed) {
      throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
    }
  }
}
