package sluice.engine.plain;

import java.util.concurrent.atomic.AtomicLong;

/**
 * The memory that all plain queries share. One query may take all of it, but each may also hold a
 * little outside it, so that a large query fails no small one.
 */
public final class MemoryPool {
  private static final int ALLOWANCE_PART = 64;

  private final long limit;
  private final AtomicLong taken = new AtomicLong();

  public MemoryPool(long limit) {
    this.limit = limit;
  }

  public long limit() {
    return limit;
  }

  /** How much more a query that holds so much could take now. */
  long free(long held) {
    return Math.min(limit - held, limit - taken.get() + Math.max(0, allowance() - held));
  }

  /** Changes what a query holds, unless that is too much. */
  boolean resize(long held, long wanted) {
    if (wanted > limit) {
      return false;
    }
    long more = Math.max(0, wanted - allowance()) - Math.max(0, held - allowance());
    if (more != 0 && taken.addAndGet(more) > limit && more > 0) {
      taken.addAndGet(-more);
      return false;
    }
    return true;
  }

  private long allowance() {
    return limit / ALLOWANCE_PART;
  }
}
