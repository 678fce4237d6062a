package sluice.server.wire;

import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Ends a conversation, because the client has gone or cannot be served. */
final class Hangup extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final @Nullable SqlException reason;

  /** The client is told the reason, if there is one. */
  Hangup(@Nullable SqlException reason) {
    super(null, null, false, false);
    this.reason = reason;
  }

  static Hangup because(SqlState state, String message) {
    return new Hangup(new SqlException(state, message));
  }

  @Nullable SqlException reason() {
    return reason;
  }
}
