package sluice.database.session;

import java.util.concurrent.TimeUnit;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Decides when the running statement must stop. Only {@link #cancel} and {@link #terminate} may be
 * called from other threads.
 */
public final class Cancellation {
  private volatile boolean cancelled;
  private volatile boolean terminated;
  private volatile boolean timed;
  private volatile long deadline;

  /** Stops the statement that is running. */
  public void cancel() {
    cancelled = true;
  }

  /** Stops the statement that is running, and every later one. */
  public void terminate() {
    terminated = true;
  }

  /** Forgets a request to cancel that has been obeyed, or that found nothing running. */
  public void clear() {
    cancelled = false;
  }

  /** Starts the time of a statement; 0 is no limit. */
  void startTimer(long timeoutMillis) {
    deadline =
        timeoutMillis == 0 ? 0 : System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
    timed = timeoutMillis != 0;
  }

  void check() {
    if (terminated) {
      throw new SqlException(
          SqlState.ADMIN_SHUTDOWN, "terminating connection due to administrator command");
    }
    if (cancelled) {
      throw new SqlException(SqlState.QUERY_CANCELED, "canceling statement due to user request");
    }
    if (timed && System.nanoTime() - deadline >= 0) {
      throw new SqlException(
          SqlState.QUERY_CANCELED, "canceling statement due to statement timeout");
    }
  }
}
