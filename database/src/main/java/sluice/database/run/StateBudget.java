package sluice.database.run;

import java.util.HashMap;
import java.util.Map;

/**
 * Shares the memory for cached state among the queries: each may have its equal part, and whatever
 * the others leave.
 */
final class StateBudget {
  private final long total;
  private final Map<Long, Long> used = new HashMap<>();
  private long sum;

  StateBudget(long total) {
    this.total = total;
  }

  synchronized long allowance(long query) {
    long own = used.getOrDefault(query, 0L);
    return Math.max(total / (used.size() + (own == 0 ? 1 : 0)), total - (sum - own));
  }

  synchronized void report(long query, long bytes) {
    Long before = bytes == 0 ? used.remove(query) : used.put(query, bytes);
    sum += bytes - (before == null ? 0 : before);
  }
}
