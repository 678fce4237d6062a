package sluice.loader;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.loader.send.Server;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Writes the result of {@code BACKUP} to a new folder, which a server can then open. */
public final class BackupFolder {
  /** A server opens no folder without this file, so it is written when all else is durable. */
  private static final String FORMAT = "FORMAT";

  private final Path root;
  private final Set<Path> written = new LinkedHashSet<>();
  private long bytes;
  private byte @Nullable [] format;

  private BackupFolder(Path root) {
    this.root = root;
  }

  /** Returns the number of bytes written. The folder must be missing or empty. */
  public static long write(Server server, Path folder) {
    BackupFolder backup = new BackupFolder(folder.toAbsolutePath().normalize());
    try {
      backup.requireEmpty();
      server.backup(backup::add);
      backup.finish();
    } catch (IOException failure) {
      throw backup.unwritable(failure);
    }
    return backup.bytes;
  }

  private void requireEmpty() throws IOException {
    if (Files.exists(root)) {
      try (Stream<Path> entries = Files.list(root)) {
        if (entries.findAny().isPresent()) {
          throw new SqlException(
                  SqlState.INVALID_PARAMETER_VALUE, "folder \"" + root + "\" is not empty")
              .withHint("Give each backup a folder of its own.");
        }
      }
    }
  }

  private void add(String name, byte[] piece) {
    Path file = root.resolve(name).normalize();
    if (!file.startsWith(root)) {
      throw new SqlException(
          SqlState.PROTOCOL_VIOLATION, "the server sent a file outside the data folder: " + name);
    }
    try {
      if (written.isEmpty()) {
        create();
      }
      if (name.equals(FORMAT)) {
        format = piece;
      } else {
        written.add(Files.createDirectories(requireNonNull(file.getParent())));
        written.add(Files.write(file, piece, StandardOpenOption.CREATE, StandardOpenOption.APPEND));
      }
      bytes += piece.length;
    } catch (IOException failure) {
      throw unwritable(failure);
    }
  }

  private void create() throws IOException {
    written.add(Files.createDirectories(root));
    if (root.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
    }
    // With this and no format file, what has arrived so far cannot pass for a new data folder.
    Files.createDirectory(root.resolve("store"));
  }

  private void finish() throws IOException {
    if (format == null) {
      throw new SqlException(SqlState.PROTOCOL_VIOLATION, "the server sent no format file");
    }
    for (Path path : written) {
      sync(path);
    }
    sync(Files.write(root.resolve(FORMAT), format));
    sync(root);
    sync(requireNonNull(root.getParent()));
  }

  private static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      channel.force(true);
    }
  }

  private SqlException unwritable(IOException failure) {
    return new SqlException(
        SqlState.IO_ERROR, "cannot write the backup to \"" + root + "\": " + failure);
  }
}
