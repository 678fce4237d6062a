package sluice.server.wire;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Turns whatever a statement throws into an error for its client. */
final class Faults {
  private static final Logger LOG = LoggerFactory.getLogger(Faults.class);

  private Faults() {}

  static SqlException explain(Throwable fault) {
    if (fault instanceof SqlException expected) {
      return expected;
    }
    if (fault instanceof StackOverflowError) {
      return new SqlException(SqlState.STATEMENT_TOO_COMPLEX, "stack depth limit exceeded")
          .withHint("Nest the statement less deeply.");
    }
    if (fault instanceof OutOfMemoryError) {
      LOG.error("A statement ran out of memory");
      return new SqlException(SqlState.OUT_OF_MEMORY, "out of memory")
          .withHint("Give the server a larger heap, as in JAVA_OPTS=-Xmx4g.");
    }
    LOG.error("Internal error in a statement", fault);
    return new SqlException(SqlState.INTERNAL_ERROR, "internal error: " + fault)
        .withHint("This is a fault in Sluice. The server's log has the details.");
  }
}
