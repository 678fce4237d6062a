package sluice.storage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Checkpoint;
import sluice.values.Lists;

/**
 * A data folder as it was after one commit, read piece by piece. It is made of hard links to files
 * that never change, so it takes no room until the store deletes them. Closing removes the links.
 */
public final class Backup implements AutoCloseable {
  private static final int PIECE_BYTES = 1 << 20;

  private final Path root;
  private final Deque<Path> unread = new ArrayDeque<>();
  private long position;

  /** The next bytes of a file, whose name is relative to the data folder. */
  public record Piece(String file, byte[] bytes) {}

  /** The caller holds the store's write lock, and the files are those that its records keep. */
  Backup(Path folder, long id, Rocks rocks, List<Path> payloads, long commit) {
    root = folder.resolve(DataFolder.BACKUPS).resolve(Long.toHexString(id));
    try {
      Files.createDirectories(root);
      rocks.run(
          db -> {
            try (Checkpoint checkpoint = Checkpoint.create(db)) {
              checkpoint.createCheckpoint(root.resolve(DataFolder.STORE).toString());
            }
          });
      for (Path file : Lists.concat(payloads, filesUnder(folder.resolve(DataFolder.PLUGINS)))) {
        Path link = root.resolve(folder.relativize(file));
        Files.createDirectories(link.resolveSibling(""));
        DataFolder.linkOrCopy(file.toRealPath(), link);
      }
      Files.write(root.resolve(Acknowledged.NAME), Acknowledged.encode(commit));
      unread.addAll(filesUnder(root));
      // A server refuses a folder without this file, and so a copy that was cut short.
      unread.add(
          Files.copy(folder.resolve(DataFolder.FORMAT_FILE), root.resolve(DataFolder.FORMAT_FILE)));
    } catch (NoSuchFileException missing) {
      close();
      throw Failures.damaged("file \"" + missing.getFile() + "\" is missing");
    } catch (IOException cause) {
      close();
      throw Failures.of(cause);
    } catch (RuntimeException failure) {
      close();
      throw failure;
    }
  }

  /** Throws {@code XX001} if any of its rows is damaged. Writers go on meanwhile. */
  void verify(Runnable checkCancelled) {
    try {
      BackupCheck.run(root, checkCancelled);
    } catch (RuntimeException failure) {
      close();
      throw failure;
    }
  }

  /** The next piece, or null after the last. A file's pieces come together and in order. */
  public @Nullable Piece next() {
    Path file = unread.peek();
    if (file == null) {
      return null;
    }
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(position);
      byte[] bytes = in.readNBytes(PIECE_BYTES);
      position += bytes.length;
      if (bytes.length < PIECE_BYTES) {
        unread.remove();
        position = 0;
      }
      return new Piece(root.relativize(file).toString(), bytes);
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  @Override
  public void close() {
    DataFolder.deleteTree(root);
  }

  private static List<Path> filesUnder(Path folder) throws IOException {
    if (Files.notExists(folder)) {
      return List.of();
    }
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).sorted().toList();
    }
  }
}
