package sluice.storage;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.SplittableRandom;

/**
 * A file that holds room on the disk. Even a {@code DROP} must be written before it frees anything,
 * and after a failed write RocksDB first needs room to turn its log into table files. So when the
 * disk is full the file is deleted, and until it is back the store takes only commits that remove.
 */
final class Reserve {
  static final String NAME = "RESERVE";

  private static final long MEGABYTE = 1 << 20;
  private static final long LEAST = 8 * MEGABYTE;

  /** With less room than this on the disk, it also covers RocksDB's log. */
  private static final long LOW = 2048 * MEGABYTE;

  /** Writing resumes with this much room besides the reserve. */
  private static final long HEADROOM = 4 * MEGABYTE;

  /** It grows by at most this much at a time, so as to keep its caller from nothing for long. */
  private static final long STEP = 32 * MEGABYTE;

  private final File folder;
  private final Path file;
  private volatile boolean spent;
  private long released;

  Reserve(Path folder) {
    this.folder = folder.toFile();
    file = folder.resolve(NAME);
  }

  /** The size at which RocksDB starts to empty its log, which is less on a small disk. */
  long logBytes() {
    return Math.max(4 * MEGABYTE, Math.min(256 * MEGABYTE, folder.getTotalSpace() / 16));
  }

  /** Whether its room has been given up, and has yet to be taken again. */
  boolean isSpent() {
    return spent;
  }

  synchronized void release() {
    released = Math.max(spent ? released : LEAST, file.toFile().length());
    spent = true;
    DataFolder.deleteTree(file);
  }

  /** Brings the file towards the size that the disk calls for. */
  synchronized void tend() {
    long size = file.toFile().length();
    long room = folder.getUsableSpace();
    // Between the two thresholds it stays as it is.
    long wanted =
        room + size < LOW
            ? LEAST + logBytes() * 3 / 2
            : room + size < 2 * LOW ? Math.max(LEAST, size) : LEAST;
    if (spent) {
      spent = room < released + HEADROOM || !resize(released);
      if (spent) {
        DataFolder.deleteTree(file);
      }
    } else if (size > wanted) {
      resize(wanted);
    } else {
      // It leaves writers half of the room, and so still covers all that they can add to the log.
      long next = Math.min(Math.min(wanted, size + STEP), (room + size) / 2);
      if (next > size) {
        resize(next);
      }
    }
  }

  /** The bytes are random, since a file system may store zeros in no room at all. */
  private boolean resize(long size) {
    try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
      byte[] noise = new byte[(int) MEGABYTE];
      new SplittableRandom(0).nextBytes(noise);
      bytes.seek(bytes.length());
      for (long left = size - bytes.length(); left > 0; left -= noise.length) {
        bytes.write(noise, 0, (int) Math.min(left, noise.length));
      }
      bytes.setLength(size);
      return true;
    } catch (IOException full) {
      return false;
    }
  }
}
