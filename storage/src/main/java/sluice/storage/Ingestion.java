package sluice.storage;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.LongSupplier;
import org.rocksdb.EnvOptions;
import org.rocksdb.IngestExternalFileOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.SstFileWriter;

/**
 * Table files that belong to a commit. RocksDB cannot adopt a file and write a batch as one, so the
 * batch holds a {@link RecordKind#INGESTION} record for each file. Once that is durable the file is
 * adopted and the record deleted, before any other write or snapshot. After a crash or a failure,
 * the records that are left are carried out first.
 */
final class Ingestion {
  private final Rocks rocks;
  private final PayloadFiles files;
  private final LongSupplier ids;
  private final Map<Long, Family> pending = new ConcurrentSkipListMap<>();

  Ingestion(Rocks rocks, PayloadFiles files, LongSupplier ids) {
    this.rocks = rocks;
    this.files = files;
    this.ids = ids;
  }

  /** Writes a durable file of keys in order, and returns its id. */
  long write(Family family, List<SortedWrites.Write> writes) {
    long id = ids.getAsLong();
    try {
      rocks.run(
          db -> {
            try (EnvOptions environment = new EnvOptions();
                SstFileWriter file = new SstFileWriter(environment, rocks.fileOptions(family))) {
              file.open(files.path(id).toString());
              for (SortedWrites.Write write : writes) {
                if (write.value() == null) {
                  file.delete(write.key());
                } else {
                  file.put(write.key(), write.value());
                }
              }
              file.finish();
            }
          });
      files.syncFolder();
    } catch (RuntimeException failure) {
      files.delete(id);
      throw failure;
    }
    return id;
  }

  /** Deletes a file that no commit has taken. */
  void abandon(long file) {
    files.delete(file);
  }

  /** Notes a file whose record has been written. The caller holds the store's write lock. */
  void expect(long file, Family family) {
    pending.put(file, family);
  }

  /** Whether a commit has been written whose files RocksDB does not have yet. */
  boolean isBehind() {
    return !pending.isEmpty();
  }

  /** Has RocksDB adopt the files that are due. The caller holds the store's write lock. */
  void finish() {
    if (pending.isEmpty()) {
      return;
    }
    rocks.run(RocksDB::syncWal);
    for (long id : List.copyOf(pending.keySet())) {
      Path file = files.path(id);
      rocks.run(
          db -> {
            // RocksDB removes the file once it has it. Taking it twice changes nothing, since no
            // write comes between.
            try (IngestExternalFileOptions options =
                new IngestExternalFileOptions().setMoveFiles(true)) {
              if (Files.exists(file)) {
                db.ingestExternalFile(
                    rocks.handle(requireNonNull(pending.get(id))),
                    List.of(file.toString()),
                    options);
              }
            }
            db.delete(rocks.handle(Family.RECORDS), RecordKind.INGESTION.key(id));
            // RocksDB may flush the next write to that family before its log is durable.
            db.syncWal();
          });
      pending.remove(id);
    }
  }
}
