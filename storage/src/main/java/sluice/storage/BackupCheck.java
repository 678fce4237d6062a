package sluice.storage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import sluice.values.memory.Budget;

/**
 * Reads every row of a backup under its checksum, so that damage is found while the original may be
 * mended.
 */
final class BackupCheck {
  private final RocksDB db;
  private final List<ColumnFamilyHandle> families;
  private final Runnable checkCancelled;

  private BackupCheck(RocksDB db, List<ColumnFamilyHandle> families, Runnable checkCancelled) {
    this.db = db;
    this.families = families;
    this.checkCancelled = checkCancelled;
  }

  /** Throws {@code XX001} if a file under the root is damaged. */
  static void run(Path root, Runnable checkCancelled) {
    List<ColumnFamilyHandle> families = new ArrayList<>();
    try (RocksSettings settings = new RocksSettings(Budget.BUFFER * 8, 0);
        PayloadFiles files = new PayloadFiles(root.resolve(DataFolder.PAYLOADS));
        RocksDB db =
            RocksDB.openReadOnly(
                settings.database(),
                root.resolve(DataFolder.STORE).toString(),
                settings.families(false),
                families)) {
      try {
        new BackupCheck(db, families, checkCancelled).check(files);
      } finally {
        families.forEach(ColumnFamilyHandle::close);
      }
    } catch (RocksDBException cause) {
      throw Failures.of(cause);
    }
  }

  private void check(PayloadFiles files) throws RocksDBException {
    db.verifyChecksum();
    // That covers table files only. A blob is checked as it is read.
    forEachValue(Family.PAYLOADS, blob -> {});
    forEachValue(
        Family.ENTRIES,
        entry -> {
          if (LogEntry.decode(0, entry).segment().location() instanceof Location.Filed filed
              && files.read(filed) == null) {
            throw files.damaged(filed.file(), "is missing");
          }
        });
  }

  private void forEachValue(Family family, Consumer<byte[]> visitor) throws RocksDBException {
    try (RocksIterator cursor = db.newIterator(families.get(family.ordinal()))) {
      for (cursor.seekToFirst(); cursor.isValid(); cursor.next()) {
        checkCancelled.run();
        visitor.accept(cursor.value());
      }
      cursor.status();
    }
  }
}
