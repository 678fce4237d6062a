package sluice.connectors.contract;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;

/** Where one sink's rows go. */
public interface Sink {
  /** What the user should hear about the options. */
  default List<String> warnings() {
    return List.of();
  }

  /** Whether it skips the rows that its relation has when it is created. */
  boolean startsAtLatest();

  /** Refuses options that its client does not take, without waiting for the other side. */
  default void checkClient() {}

  /**
   * Asks the other side, when the sink is created. Returns trouble that may pass, and throws any
   * other.
   */
  @Nullable SqlException contact();

  SinkWriter open();
}
