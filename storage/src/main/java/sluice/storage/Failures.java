package sluice.storage;

import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Turns what RocksDB and the file system report into errors with a SQLSTATE. */
final class Failures {
  private static final Pattern NO_ROOM =
      Pattern.compile("No space left|[Qq]uota exceeded|File too large");

  private Failures() {}

  static SqlException of(RocksDBException cause) {
    Status status = cause.getStatus();
    String message = String.valueOf(cause.getMessage());
    if (status != null && status.getCode() == Status.Code.Corruption) {
      return damaged("a file of the data folder is damaged: " + message);
    }
    return of(message, status != null && status.getSubCode() == Status.SubCode.NoSpace);
  }

  static SqlException of(IOException cause) {
    return of(cause.toString(), false);
  }

  static SqlException damaged(String message) {
    return new SqlException(SqlState.DATA_CORRUPTED, message)
        .withHint("Put the file back, or restore a backup.");
  }

  /** The same error, for another thread to throw and add to. */
  static SqlException again(SqlException failure) {
    SqlException copy = new SqlException(failure.state(), String.valueOf(failure.getMessage()));
    Optional.ofNullable(failure.hint()).ifPresent(copy::withHint);
    return copy;
  }

  static SqlException full(String message) {
    return new SqlException(SqlState.DISK_FULL, "the disk is full: " + message)
        .withHint("Writing resumes by itself when there is room. DROP can make some.");
  }

  private static SqlException of(String message, boolean full) {
    return full || NO_ROOM.matcher(message).find()
        ? full(message)
        : new SqlException(SqlState.IO_ERROR, "storage failed: " + message);
  }
}
