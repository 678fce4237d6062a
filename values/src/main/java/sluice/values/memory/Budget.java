package sluice.values.memory;

import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The shares of the heap. Whatever holds rows takes its bound from here, and writes to disk or
 * refuses what goes beyond it. No share changes a result, except that {@link #ROW} and {@link
 * #ELEMENTS} decide what is too large.
 */
public final class Budget {
  public static final long HEAP = Runtime.getRuntime().maxMemory();

  /** The cached state of all continuous queries. */
  public static final long STATE_CACHES = HEAP / 4;

  /** What all plain queries hold to sort, join and group. */
  public static final long PLAIN_QUERIES = HEAP / 4;

  /** The uncommitted table rows of all clients. */
  public static final long TRANSACTIONS = HEAP / 8;

  /** The decoded rows of streams that were written in small commits. */
  public static final long SMALL_ENTRIES = HEAP / 32;

  /**
   * Each buffer of one step or commit, such as its edits of a table or its writes to state. A step
   * has a few of them, and each core may be running a step.
   */
  public static final long BUFFER =
      Math.max(
          4 << 20,
          Math.min(256 << 20, HEAP / 8 / Math.max(2, Runtime.getRuntime().availableProcessors())));

  /** One row. Several copies of it exist at once on its way from a log to a table. */
  public static final int ROW = (int) Math.min(1 << 30, HEAP / 16);

  /** The elements of one array or JSON value, each of which is an object while it is computed. */
  public static final int ELEMENTS = (int) Math.min(1 << 27, HEAP / 256);

  private Budget() {}

  /** Refuses something that is larger than {@link #ROW}. */
  public static void checkRow(String what, long bytes) {
    if (bytes > ROW) {
      throw tooLarge(what, ROW, "bytes");
    }
  }

  /** Refuses an array or a JSON value with more than {@link #ELEMENTS} parts. */
  public static void checkElements(long count) {
    if (count > ELEMENTS) {
      throw tooLarge("an array or a JSON value", ELEMENTS, "elements");
    }
  }

  /** The error for something beyond a limit that follows from the heap. */
  public static SqlException tooLarge(String what, long limit, String unit) {
    return new SqlException(
            SqlState.PROGRAM_LIMIT_EXCEEDED,
            what + " is too large: the limit is " + limit + " " + unit)
        .withHint("The limit grows with the server's heap, which -Xmx in JAVA_OPTS sets.");
  }
}
