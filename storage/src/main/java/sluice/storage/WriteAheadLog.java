package sluice.storage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** RocksDB's log as files, for the time when RocksDB itself refuses to write. */
final class WriteAheadLog {
  private static final int PROBE_BYTES = 256 << 10;
  private static final long SPARE_BYTES = 4 << 20;

  private final Path folder;

  WriteAheadLog(Path folder) {
    this.folder = folder;
  }

  /** Makes durable the records that were written whole. */
  void sync() {
    try {
      for (Path file : files()) {
        try {
          DataFolder.sync(file);
        } catch (NoSuchFileException flushed) {
          // RocksDB deletes a log only when its records are in table files.
        }
      }
      DataFolder.sync(folder);
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  /** Whether the disk takes a write, and has room to turn the log into table files. */
  boolean hasRoom() {
    Path probe = folder.resolve("PROBE");
    try {
      long needed = SPARE_BYTES + files().stream().mapToLong(file -> file.toFile().length()).sum();
      if (folder.toFile().getUsableSpace() < needed) {
        return false;
      }
      try {
        Files.write(probe, new byte[PROBE_BYTES]);
        DataFolder.sync(probe);
      } finally {
        Files.deleteIfExists(probe);
      }
      return true;
    } catch (IOException refused) {
      return false;
    }
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> all = Files.list(folder)) {
      return all.filter(file -> file.toString().endsWith(".log")).toList();
    }
  }
}
