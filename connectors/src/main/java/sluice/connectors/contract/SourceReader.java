package sluice.connectors.contract;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.changelog.Changes;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;

/**
 * A connection of a source. One thread calls {@link #fetch}, {@link #take} and {@link #acknowledge}
 * in turn.
 */
public interface SourceReader extends AutoCloseable {
  /**
   * What becomes one commit.
   *
   * @param rows with all the stream's columns, and its watermark as their {@code closing}
   * @param position the one after the rows and the malformed records
   * @param survey null if the other side has not said how much is left
   * @param trouble what is wrong, although the reader can go on
   */
  record Fetched(
      Changes rows,
      List<Malformed> malformed,
      byte[] position,
      @Nullable Survey survey,
      @Nullable SqlException trouble) {}

  /**
   * Waits for the other side for a bounded time. A shutdown may interrupt it.
   *
   * @param now in microseconds since 1970
   */
  void fetch(long now);

  /** Makes rows of what has been fetched, without waiting for the other side. */
  Fetched take(Environment environment);

  /** Says that all that has been taken is durable, so the other side may let go of it. */
  default void acknowledge() {}

  @Override
  void close();
}
