package sluice.database.session;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.error.Notice;

/**
 * The other end of a session. A call may block until the client has room, and throws if the client
 * has gone.
 */
public interface Client {
  void notice(Notice notice);

  /** Announces the rows of a statement that was not prepared. */
  void describe(RowFormat format);

  /** Starts rows, and gives what takes them. */
  Consumer<Batch> rows(RowFormat format);

  /** Ends a statement. */
  void complete(String tag);

  /** Sends what has been written so far, because more may be long in coming. */
  void flush();

  /** Asks for the data of a {@code COPY FROM}. */
  CopySource copyIn(boolean binary, int columns);

  /** Starts the data of a {@code COPY TO}. */
  CopySink copyOut(boolean binary, int columns);

  /** The data that a client sends. */
  interface CopySource {
    /** The next piece, which is empty if none came in time; null at the end. */
    @Nullable ByteBuffer poll(long timeoutNanos);
  }

  /** The data that a client receives. */
  interface CopySink {
    void write(ByteWriter record);

    void finish();
  }
}
