package sluice.connectors.contract;

import java.util.Optional;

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

  /** Fails unless the receiver answers. */
  void ping();

  Parcel newParcel();

  @Override
  void close();
}
