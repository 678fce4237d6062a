package sluice.storage;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.stream.Stream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The data folder and the file that gives its format's version. */
final class DataFolder {
  private static final String FORMAT = "sluice data format 2";

  /** Every stored form of this one is still read, and is converted when it is next written. */
  private static final String OLDER_FORMAT = "sluice data format 1";

  /** The folder of RocksDB's files. */
  static final String STORE = "store";

  /** The folder of the {@link PayloadFiles}. */
  static final String PAYLOADS = "payloads";

  /** The folder of the links of each {@link Backup} that is being read. */
  static final String BACKUPS = "backups";

  /** The folder of users' jars, unless the server is given another. */
  static final String PLUGINS = "plugins";

  /** The folder of the {@link ScratchSpace}. */
  static final String SCRATCH = "scratch";

  static final String FORMAT_FILE = "FORMAT";

  private DataFolder() {}

  /** Keeps other servers out until it is closed, also while RocksDB is not open for writing. */
  static FileChannel lock(Path folder) {
    try {
      FileChannel file =
          FileChannel.open(
              folder.resolve("LOCK"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (!tryLock(file)) {
        file.close();
        throw inUse(folder);
      }
      return file;
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  private static boolean tryLock(FileChannel file) throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  static SqlException inUse(Path folder) {
    return new SqlException(
        SqlState.OBJECT_IN_USE, "data folder \"" + folder + "\" is in use by another Sluice");
  }

  /** Whether there are files of rows, which a new store would delete. */
  static boolean holdsRows(Path folder) {
    try (Stream<Path> payloads = Files.list(folder.resolve(PAYLOADS));
        Stream<Path> store = Files.list(folder.resolve(STORE))) {
      return payloads.findAny().isPresent()
          || store.anyMatch(file -> file.toString().endsWith(".sst"));
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  /** Gives a file that never changes a second name, by a durable copy where there are no links. */
  static void linkOrCopy(Path file, Path name) throws IOException {
    try {
      Files.createLink(name, file);
    } catch (FileSystemException | UnsupportedOperationException noLinks) {
      sync(Files.copy(file, name));
    }
  }

  static void deleteTree(Path root) {
    if (Files.exists(root)) {
      try (Stream<Path> paths = Files.walk(root)) {
        for (Path each : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(each);
        }
      } catch (IOException cause) {
        throw Failures.of(cause);
      }
    }
  }

  /** Makes a file, or the names in a folder, durable. */
  static void sync(Path folder) throws IOException {
    try (FileChannel names = FileChannel.open(folder)) {
      names.force(true);
    }
  }

  /** Creates the folder or checks its format, and returns where RocksDB's files are. */
  static Path prepare(Path folder) {
    Path format = folder.resolve(FORMAT_FILE);
    Path store = folder.resolve(STORE);
    try {
      Files.createDirectories(folder);
      if (Files.notExists(format) && Files.notExists(store)) {
        writeFormat(format);
      }
      String found = Files.exists(format) ? Files.readString(format).strip() : "no format file";
      if (!found.equals(FORMAT) && !found.equals(OLDER_FORMAT)) {
        throw new SqlException(
            SqlState.DATA_CORRUPTED,
            "data folder \"%s\" has \"%s\", but this Sluice reads \"%s\""
                .formatted(folder, found, FORMAT));
      }
      makePrivate(folder);
      if (Files.notExists(store) || Files.notExists(folder.resolve(PAYLOADS))) {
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

  /**
   * Marks a locked folder as of this format, before anything that older servers cannot read is in
   * it.
   */
  static void upgrade(Path folder) {
    Path format = folder.resolve(FORMAT_FILE);
    try {
      if (!Files.readString(format).strip().equals(FORMAT)) {
        writeFormat(format);
        sync(folder);
      }
    } catch (IOException cause) {
      throw Failures.of(cause);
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
