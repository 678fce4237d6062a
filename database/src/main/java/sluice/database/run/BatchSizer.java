package sluice.database.run;

import java.util.concurrent.TimeUnit;
import sluice.database.concurrent.Threads;

/**
 * Decides how many rows to feed a query at once, from the time that the last ones took. A step can
 * end only between batches, so a query with costly rows gets small ones.
 */
final class BatchSizer {
  private static final long TARGET_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final int FIRST_ROWS = 256;
  private static final int MOST_ROWS = 1 << 20;

  /** One slow batch may be a pause of the JVM, so the size changes by at most this factor. */
  private static final int FACTOR = 8;

  private final Threads threads;
  private int rows = FIRST_ROWS;

  BatchSizer(Threads threads) {
    this.threads = threads;
  }

  int rows() {
    return rows;
  }

  /** Feeds a batch of some rows, and learns from the time that it takes. */
  void measure(int fed, Runnable feed) {
    long start = threads.nanoTime();
    feed.run();
    long nanos = Math.max(1, threads.nanoTime() - start);
    long fitting = fed * TARGET_NANOS / nanos;
    rows =
        (int)
            (nanos > TARGET_NANOS
                ? Math.max(1, Math.max(fitting, rows / FACTOR))
                : Math.max(rows, Math.min(Math.min(fitting, (long) fed * FACTOR), MOST_ROWS)));
  }
}
