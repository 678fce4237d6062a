package sluice.connectors.contract;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;

/**
 * Where one stream's rows come from. A <i>position</i> says how far they have been read, in bytes
 * that only the connector understands. It is a stored form, which later releases must read.
 */
public interface Source {
  /**
   * Where a new stream starts.
   *
   * @param position null if that is left to its first reader
   * @param pinned whether the position cannot be found again from the options, as {@code latest}
   *     cannot
   * @param trouble what kept the other side from answering, if the stream can be created
   *     nevertheless
   */
  record Start(byte @Nullable [] position, boolean pinned, @Nullable SqlException trouble) {}

  /** What the user should hear about the options. */
  default List<String> warnings() {
    return List.of();
  }

  /** Asks the other side, when the stream is created. */
  Start locate();

  /** Refuses changed options that its client does not take, without waiting for the other side. */
  default void checkClient() {}

  /**
   * @param log takes news of trouble that does not stop the reading
   */
  SourceReader open(byte @Nullable [] position, Consumer<String> log);
}
