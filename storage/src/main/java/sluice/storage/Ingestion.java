package sluice.storage;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;
import org.rocksdb.EnvOptions;
import org.rocksdb.IngestExternalFileOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileWriter;
import sluice.values.error.SqlException;

/**
 * Table files that belong to a commit. RocksDB cannot adopt a file and write a batch as one, so the
 * batch holds a {@link RecordKind#INGESTION} record for each file. Once that is durable the file is
 * adopted and the record deleted, before any other write or snapshot. After a crash or a failure,
 * the records that are left are carried out first.
 */
final class Ingestion {
  private static final int BUFFER_BYTES = 4096;

  /** What a file of an earlier run may hold. */
  private static final Tables ANY_TABLE = new Tables(0, Long.MAX_VALUE);

  private final Rocks rocks;
  private final PayloadFiles files;
  private final LongSupplier ids;
  private final Map<Long, Family> pending = new ConcurrentSkipListMap<>();

  /** The ids of the first and the last table in each file of rows that has not been adopted. */
  private final Map<Long, Tables> tables = new ConcurrentHashMap<>();

  private volatile LongPredicate withheld = table -> false;

  private record Tables(long first, long last) {}

  private record Buffers(ByteBuffer key, ByteBuffer value) {}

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
              Buffers buffers =
                  new Buffers(
                      ByteBuffer.allocateDirect(BUFFER_BYTES),
                      ByteBuffer.allocateDirect(BUFFER_BYTES));
              for (SortedWrites.Write write : writes) {
                add(file, write, buffers);
              }
              file.finish();
            }
          });
      files.syncFolder();
    } catch (RuntimeException failure) {
      files.delete(id);
      throw failure;
    }
    if (family == Family.ROWS) {
      tables.put(id, new Tables(owner(writes.get(0)), owner(writes.get(writes.size() - 1))));
    }
    return id;
  }

  /** From a direct buffer, RocksDB reads in place what it would otherwise copy to new memory. */
  private static void add(SstFileWriter file, SortedWrites.Write write, Buffers buffers)
      throws RocksDBException {
    byte[] value = write.value();
    if (value == null) {
      file.delete(write.key());
    } else if (write.key().length > BUFFER_BYTES || value.length > BUFFER_BYTES) {
      file.put(write.key(), value);
    } else {
      file.put(
          buffers.key.clear().put(write.key()).flip(), buffers.value.clear().put(value).flip());
    }
  }

  /** Deletes a file that no commit has taken. */
  void abandon(long file) {
    tables.remove(file);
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

  /** The tables that lack rows of a commit, because its files could not be adopted. */
  LongPredicate withheld() {
    return withheld;
  }

  /** Has RocksDB adopt the files that are due. The caller holds the store's write lock. */
  void finish() {
    if (!pending.isEmpty()) {
      rocks.sync();
      for (long id : List.copyOf(pending.keySet())) {
        adopt(id, requireNonNull(pending.get(id)));
        pending.remove(id);
        abandon(id);
      }
      withheld = table -> false;
    }
  }

  /** As {@link #finish}, for a caller that goes on if it fails. The next writer gets the error. */
  void tryFinish() {
    try {
      finish();
    } catch (SqlException failure) {
      List<Tables> lacking =
          pending.keySet().stream()
              .filter(file -> pending.get(file) == Family.ROWS)
              .map(file -> tables.getOrDefault(file, ANY_TABLE))
              .toList();
      withheld =
          table -> lacking.stream().anyMatch(range -> range.first <= table && table <= range.last);
    }
  }

  /**
   * RocksDB takes a link, so the file outlives its record and a missing one is known to be lost.
   * Taking it twice changes nothing, since no write comes between.
   */
  private void adopt(long id, Family family) {
    rocks.requireWritable();
    if (Files.notExists(files.path(id))) {
      throw files.damaged(id, "is missing");
    }
    long link = ids.getAsLong();
    try {
      DataFolder.linkOrCopy(files.path(id), files.path(link));
      rocks.change(
          db -> {
            try (IngestExternalFileOptions options =
                new IngestExternalFileOptions().setMoveFiles(true)) {
              db.ingestExternalFile(
                  rocks.handle(family), List.of(files.path(link).toString()), options);
            }
            db.delete(rocks.handle(Family.RECORDS), RecordKind.INGESTION.key(id));
          });
    } catch (IOException cause) {
      throw Failures.of(cause);
    } finally {
      files.delete(link);
    }
    // RocksDB may flush the next write to that family before its log is durable.
    rocks.sync();
  }

  private static long owner(SortedWrites.Write write) {
    return ByteBuffer.wrap(write.key()).getLong();
  }
}
