package sluice.storage;

import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A compaction of a whole family, which may take long and so gives way to closing the files. */
final class ManualCompaction {
  private @Nullable CompactRangeOptions running;
  private int cancelling;

  /** Throws if it is cancelled. One thread at a time calls it. */
  void run(RocksDB db, ColumnFamilyHandle family, boolean blobs) throws RocksDBException {
    try (CompactRangeOptions options =
        new CompactRangeOptions()
            .setExclusiveManualCompaction(false)
            .setAllowWriteStall(true)
            .setBottommostLevelCompaction(
                CompactRangeOptions.BottommostLevelCompaction.kForceOptimized)) {
      if (blobs) {
        moveBlobs(db, family, true);
      }
      try {
        setRunning(options);
        db.compactRange(family, null, null, options);
      } catch (RocksDBException cause) {
        if (options.canceled()) {
          throw new SqlException(
              SqlState.QUERY_CANCELED, "the compaction gave way to closing the store");
        }
        throw cause;
      } finally {
        setRunning(null);
        if (blobs) {
          moveBlobs(db, family, false);
        }
      }
    }
  }

  /** Ends the compaction in hand, and any that starts while an action runs. */
  void cancelWhile(Runnable action) {
    changeCancelling(1);
    try {
      action.run();
    } finally {
      changeCancelling(-1);
    }
  }

  /** Left on, this would make RocksDB's own compactions copy every blob that they meet. */
  private static void moveBlobs(RocksDB db, ColumnFamilyHandle family, boolean on)
      throws RocksDBException {
    db.setOptions(
        family,
        MutableColumnFamilyOptions.builder()
            .setEnableBlobGarbageCollection(on)
            .setBlobGarbageCollectionAgeCutoff(1)
            .build());
  }

  private synchronized void setRunning(@Nullable CompactRangeOptions options) {
    running = options;
    changeCancelling(0);
  }

  private synchronized void changeCancelling(int change) {
    cancelling += change;
    if (running != null && cancelling > 0) {
      running.setCanceled(true);
    }
  }
}
