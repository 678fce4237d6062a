package sluice.storage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;

/**
 * The payloads of large commits. Through RocksDB each byte is copied four times and reaches the
 * disk twice; here it is written once.
 *
 * <p>A file belongs to one commit and one log. It is synced before the commit that points to it is
 * written, never changes afterwards, and exists for as long as it has a {@link RecordKind#FILE}
 * record.
 */
final class PayloadFiles implements AutoCloseable {
  /**
   * Reads and writes go in pieces, since the JDK keeps for each thread a buffer as large as its
   * largest.
   */
  private static final int PIECE = 256 << 10;

  /**
   * A file is synced in the background whenever it has grown by this much, so that its commit has
   * little to wait for.
   */
  private static final int SYNC_BYTES = 4 << 20;

  private static final Pattern NAME = Pattern.compile("\\p{XDigit}{16}");

  private final Path folder;
  private final ExecutorService syncer =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "sluice-sync");
            thread.setDaemon(true);
            return thread;
          });

  PayloadFiles(Path folder) {
    this.folder = folder;
  }

  /** Deletes the files that no commit has kept. Nothing may be writing. */
  void keepOnly(Set<Long> kept) {
    try (Stream<Path> files = Files.list(folder)) {
      files
          .map(file -> file.getFileName().toString())
          .filter(NAME.asMatchPredicate())
          .map(HexFormat::fromHexDigitsToLong)
          .filter(id -> !kept.contains(id))
          .toList()
          .forEach(this::delete);
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  Writer create(long id) {
    try {
      return new Writer(
          id, FileChannel.open(path(id), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE));
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  /** A payload, or null if its file is gone. */
  byte @Nullable [] read(Location.Filed place) {
    ByteBuffer bytes = ByteBuffer.allocate(place.length());
    try (FileChannel file = FileChannel.open(path(place.file()))) {
      for (int read = 0; read >= 0 && bytes.position() < place.length(); ) {
        read =
            file.read(
                bytes.limit(Math.min(place.length(), bytes.position() + PIECE)),
                (long) place.start() + bytes.position());
      }
    } catch (NoSuchFileException gone) {
      return null;
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
    if (bytes.position() < place.length() || checksum(bytes.array()) != place.checksum()) {
      throw damaged(place.file(), "has a wrong checksum at byte " + place.start());
    }
    return bytes.array();
  }

  SqlException damaged(long id, String problem) {
    return Failures.damaged(
        "file \"%s/%s\" of the data folder %s"
            .formatted(folder.getFileName(), path(id).getFileName(), problem));
  }

  /** Makes the names of new files durable. */
  void syncFolder() {
    try {
      DataFolder.sync(folder);
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  void delete(long id) {
    try {
      Files.deleteIfExists(path(id));
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  @Override
  public void close() {
    syncer.shutdown();
  }

  /** A new file. Several threads may fill the places that they have reserved. */
  final class Writer implements AutoCloseable {
    private final long id;
    private final FileChannel channel;
    private int size;
    private int unsynced;

    /** The system reports a failed sync only once, so a failure stays here. */
    private CompletableFuture<Void> syncing = CompletableFuture.completedFuture(null);

    private Writer(long id, FileChannel channel) {
      this.id = id;
      this.channel = channel;
    }

    long id() {
      return id;
    }

    synchronized int size() {
      return size;
    }

    Location.Filed append(byte[] bytes) {
      int start = reserve(bytes.length);
      ByteBuffer rest = ByteBuffer.wrap(bytes);
      try {
        while (rest.position() < bytes.length) {
          channel.write(
              rest.limit(Math.min(bytes.length, rest.position() + PIECE)),
              (long) start + rest.position());
        }
      } catch (IOException cause) {
        throw Failures.of(cause);
      }
      return new Location.Filed(id, start, bytes.length, checksum(bytes));
    }

    /** Starts to make durable all that has been appended. */
    synchronized CompletableFuture<Void> sync() {
      unsynced = 0;
      syncing = syncing.thenRunAsync(this::force, syncer);
      return syncing;
    }

    @Override
    public void close() {
      try {
        channel.close();
      } catch (IOException cause) {
        throw Failures.of(cause);
      }
    }

    private synchronized int reserve(int length) {
      if (unsynced >= SYNC_BYTES && syncing.isDone()) {
        syncing = sync();
      }
      unsynced += length;
      size = Math.addExact(size, length);
      return size - length;
    }

    private void force() {
      try {
        channel.force(false);
      } catch (IOException cause) {
        throw Failures.of(cause);
      }
    }
  }

  Path path(long id) {
    return folder.resolve(HexFormat.of().toHexDigits(id));
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }
}
