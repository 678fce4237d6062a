package sluice.server;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import sluice.database.Database;
import sluice.database.session.Cancellation;
import sluice.database.session.TextClient;
import sluice.server.wire.Sessions;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Statements that set up a new data folder before any client is let in. A marker lies in the folder
 * while they run, so that one which they left half made is never served.
 */
public final class InitScript {
  private static final Logger LOG = LoggerFactory.getLogger(InitScript.class);
  private static final String MARKER = "INIT-UNFINISHED";

  private final Path file;
  private final String sql;

  public InitScript(Path file) {
    this.file = file;
    try {
      sql = Files.readString(file).replaceFirst("^\\uFEFF", "");
    } catch (IOException cause) {
      String reason =
          cause instanceof NoSuchFileException
              ? "there is no such file"
              : cause instanceof CharacterCodingException ? "it is not UTF-8" : cause.toString();
      throw new SqlException(SqlState.CONFIG_FILE_ERROR, "cannot read " + file + ": " + reason);
    }
  }

  static void requireFinished(Path data) {
    if (Files.exists(data.resolve(MARKER))) {
      throw new SqlException(
              SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE, "the --init of " + data + " was cut short")
          .withHint(
              "Remove that folder and start again, or remove "
                  + MARKER
                  + " from it to serve it as it is.");
    }
  }

  void skip() {
    LOG.info("Not running {}, since the data folder is not new", file);
  }

  /** Runs the statements as the first user, until one fails. */
  void run(Path data, Sessions sessions) {
    mark(data, true);
    Counter client = new Counter();
    try {
      if (!sessions.run(
          sql, sessions.database().catalog().access().first(), client, new Cancellation())) {
        throw new SqlException(
            SqlState.ACTIVE_SQL_TRANSACTION, "the last transaction is not committed");
      }
    } catch (SqlException error) {
      throw error.withContext(
          file
              + (error.position() > 0
                  ? ", line " + line(error.position())
                  : ", statement " + (client.done + 1)));
    }
    mark(data, false);
    LOG.info("Ran {}", file);
  }

  /** Makes a folder new again after {@link #run} has failed and the database is closed. */
  static void undo(Path data) {
    Database.erase(data);
    mark(data, false);
  }

  private long line(int position) {
    return 1 + sql.codePoints().limit(position - 1).filter(character -> character == '\n').count();
  }

  private static void mark(Path data, boolean unfinished) {
    try (FileChannel folder = FileChannel.open(data)) {
      if (unfinished) {
        Files.createFile(data.resolve(MARKER));
      } else {
        Files.deleteIfExists(data.resolve(MARKER));
      }
      folder.force(true);
    } catch (IOException cause) {
      throw new SqlException(SqlState.IO_ERROR, "cannot write to " + data + ": " + cause);
    }
  }

  /** Counts the statements that have succeeded, and logs their notices. */
  private static final class Counter extends TextClient {
    private int done;

    @Override
    protected void row(List<@Nullable String> values) {}

    @Override
    public void notice(Notice notice) {
      LOG.atLevel(notice.warning() ? Level.WARN : Level.INFO).log(notice.message());
    }

    @Override
    public void complete(String tag) {
      done++;
    }

    @Override
    public void flush() {
      throw SqlException.unsupported("SUBSCRIBE in --init", "It would never end.");
    }
  }
}
