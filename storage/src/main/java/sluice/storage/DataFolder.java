package sluice.storage;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;

/** The data folder and the file that gives its format's version. */
final class DataFolder {
  private static final String FORMAT = "sluice data format 1";

  /** The folder of RocksDB's files. */
  static final String STORE = "store";

  /** The folder of the {@link PayloadFiles}. */
  static final String PAYLOADS = "payloads";

  private DataFolder() {}

  /** Makes the names in a folder durable. */
  static void sync(Path folder) throws IOException {
    try (FileChannel names = FileChannel.open(folder)) {
      names.force(true);
    }
  }

  /** Creates the folder or checks its format, and returns where RocksDB's files are. */
  static Path prepare(Path folder) {
    Path format = folder.resolve("FORMAT");
    Path store = folder.resolve(STORE);
    try {
      Files.createDirectories(folder);
      if (Files.notExists(format) && Files.notExists(store)) {
        writeFormat(format);
      }
      String found = Files.exists(format) ? Files.readString(format).strip() : "no format file";
      if (!found.equals(FORMAT)) {
        throw new SqlException(
            SqlState.DATA_CORRUPTED,
            "data folder \"%s\" has \"%s\", but this Sluice reads \"%s\""
                .formatted(folder, found, FORMAT));
      }
      makePrivate(folder);
      if (Files.notExists(store)) {
        Files.createDirectories(folder.resolve(PAYLOADS));
        Files.createDirectories(store);
        sync(folder);
      }
      return store;
    } catch (IOException cause) {
      throw new SqlException(
          SqlState.IO_ERROR, "cannot use data folder \"%s\": %s".formatted(folder, cause));
    }
  }

  /** Whoever can read the files has every row, whatever the rights. */
  private static void makePrivate(Path folder) throws IOException {
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
  }

  private static void writeFormat(Path format) throws IOException {
    Path draft = format.resolveSibling("FORMAT.new");
    Files.writeString(
        draft,
        FORMAT + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.TRUNCATE_EXISTING,
        StandardOpenOption.SYNC);
    Files.move(draft, format, StandardCopyOption.ATOMIC_MOVE);
  }
}
