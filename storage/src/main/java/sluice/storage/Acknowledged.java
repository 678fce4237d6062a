package sluice.storage;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * The number of a client's commit that is known to be durable, in a file outside RocksDB.
 *
 * <p>RocksDB reads its log up to the first bad record, and cannot tell a tail that a loss of power
 * has torn from damage to what was synced. This number can: a log that ends before it is damaged.
 * It is written after each sync and not synced itself, so it may lag but is never ahead.
 */
final class Acknowledged implements AutoCloseable {
  static final String NAME = "ACKNOWLEDGED";

  private static final int BYTES = 2 * Long.BYTES;

  private final RandomAccessFile file;

  /** Starts the file at a commit that is durable. */
  Acknowledged(Path folder, long commit) {
    try {
      file = new RandomAccessFile(folder.resolve(NAME).toFile(), "rw");
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
    advance(commit);
  }

  /** The number in a data folder, or 0 if its file is missing or torn. */
  static long read(Path folder) {
    try {
      Path path = folder.resolve(NAME);
      byte[] stored = Files.exists(path) ? Files.readAllBytes(path) : new byte[0];
      long commit = stored.length == BYTES ? ByteBuffer.wrap(stored).getLong() : 0;
      return Arrays.equals(stored, encode(commit)) ? commit : 0;
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }

  static byte[] encode(long commit) {
    return ByteBuffer.allocate(BYTES).putLong(commit).putLong(~commit).array();
  }

  synchronized void advance(long commit) {
    try {
      file.seek(0);
      file.write(encode(commit));
    } catch (IOException lagging) {
      // The commit is durable all the same, and the number before it still holds.
    }
  }

  @Override
  public synchronized void close() {
    try {
      file.close();
    } catch (IOException cause) {
      throw Failures.of(cause);
    }
  }
}
