package sluice.storage;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;

/**
 * An open RocksDB. Every call goes through {@link #call}, so none can reach freed native memory.
 */
final class Rocks implements AutoCloseable {
  private static final long MEGABYTE = 1 << 20;

  private final Deque<AutoCloseable> resources = new ArrayDeque<>();
  private final List<ColumnFamilyHandle> handles = new ArrayList<>();
  private final ReentrantReadWriteLock lifetime = new ReentrantReadWriteLock();
  private final List<Options> fileOptions;
  private final RocksDB db;
  private final WriteOptions unsynced;
  private boolean closed;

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
    Path path = DataFolder.prepare(folder);
    DBOptions options =
        own(new DBOptions())
            .setCreateIfMissing(true)
            .setCreateMissingColumnFamilies(true)
            .setMaxTotalWalSize(256 * MEGABYTE)
            .setMaxBackgroundJobs(2)
            .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
            .setKeepLogFileNum(2)
            .setStatsDumpPeriodSec(0)
            .setStatsPersistPeriodSec(0)
            .setAllowFAllocate(false);
    BlockBasedTableConfig blocks =
        new BlockBasedTableConfig()
            .setBlockCache(own(new LRUCache(128 * MEGABYTE)))
            .setFilterPolicy(own(new BloomFilter(10)));
    List<ColumnFamilyDescriptor> families =
        Arrays.stream(Family.values())
            .map(family -> new ColumnFamilyDescriptor(family.storedName(), tuned(family, blocks)))
            .toList();
    fileOptions =
        families.stream().map(family -> own(new Options(options, family.getOptions()))).toList();
    unsynced = own(new WriteOptions());
    try {
      db = own(RocksDB.open(options, path.toString(), families, handles));
    } catch (RocksDBException cause) {
      release();
      if (String.valueOf(cause.getMessage()).contains("LOCK")) {
        throw new SqlException(
            SqlState.OBJECT_IN_USE, "data folder \"" + folder + "\" is in use by another Sluice");
      }
      throw failure(cause);
    }
    handles.forEach(this::own);
  }

  private ColumnFamilyOptions tuned(Family family, BlockBasedTableConfig blocks) {
    ColumnFamilyOptions options =
        own(new ColumnFamilyOptions())
            .setTableFormatConfig(blocks)
            .setCompressionType(CompressionType.LZ4_COMPRESSION);
    return switch (family) {
      case PAYLOADS ->
          options
              .setEnableBlobFiles(true)
              .setMinBlobSize(0)
              .setWriteBufferSize(32 * MEGABYTE)
              .setMaxWriteBufferNumber(4);
      case STATE, ROWS ->
          options
              .setWriteBufferSize(48 * MEGABYTE)
              .setMemtableWholeKeyFiltering(true)
              .setMemtablePrefixBloomSizeRatio(0.05)
              .setMemtableMaxRangeDeletions(1000);
      default -> options.setWriteBufferSize(16 * MEGABYTE);
    };
  }

  /** How to write a table file for a family. */
  Options fileOptions(Family family) {
    return fileOptions.get(family.ordinal());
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
      return call.on(db);
    } catch (RocksDBException cause) {
      throw failure(cause);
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

  /** Frees something that belongs to the database, unless closing the database already has. */
  void free(Consumer<RocksDB> action) {
    lifetime.readLock().lock();
    try {
      if (!closed) {
        action.accept(db);
      }
    } finally {
      lifetime.readLock().unlock();
    }
  }

  void write(WriteBatch batch) {
    run(open -> open.write(unsynced, batch));
  }

  @Override
  public void close() {
    lifetime.writeLock().lock();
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
    while (!resources.isEmpty()) {
      try {
        resources.pop().close();
      } catch (Exception cause) {
        throw new IllegalStateException("cannot close the store", cause);
      }
    }
  }

  private static SqlException failure(RocksDBException cause) {
    Status status = cause.getStatus();
    if (status != null && status.getSubCode() == Status.SubCode.NoSpace) {
      return new SqlException(SqlState.DISK_FULL, "the disk is full: " + cause.getMessage());
    }
    boolean damaged = status != null && status.getCode() == Status.Code.Corruption;
    return new SqlException(
        damaged ? SqlState.DATA_CORRUPTED : SqlState.IO_ERROR,
        "storage failed: " + cause.getMessage());
  }
}
