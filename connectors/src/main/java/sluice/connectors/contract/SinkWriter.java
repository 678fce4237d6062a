package sluice.connectors.contract;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A connection of a sink, for one thread. A <i>bookmark</i> is the database's note of how far the
 * sink has come, in text that only the database understands. A receiver that commits it with the
 * rows gets each row exactly once; one that cannot gets a parcel again after a crash.
 */
public interface SinkWriter extends AutoCloseable {
  /**
   * Shuts out every earlier writer of the sink, and returns the last bookmark that was committed.
   */
  Optional<String> takeOver();

  /**
   * Fails unless the receiver answers. Returns an id that changes if the receiver is replaced, as
   * when a topic is deleted and created again, or null if it has none.
   */
  @Nullable String ping();

  Parcel newParcel();

  @Override
  void close();
}
