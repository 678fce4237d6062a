package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import sluice.engine.continuous.runtime.Host;
import sluice.engine.continuous.state.OperatorStates;
import sluice.values.memory.Budget;

/**
 * Shares the memory for cached state among the queries. Each may have its equal part, and whatever
 * the others leave. A query between two steps loses its caches when others need the room.
 */
final class StateBudget {
  private final long total;
  private final Map<Long, Long> used = new HashMap<>();

  /** The caches of the queries that are between two steps, those that stepped longest ago first. */
  private final Map<Long, OperatorStates> resting = new LinkedHashMap<>();

  private long sum;

  StateBudget(long total) {
    this.total = total;
  }

  /** See {@link Host#cacheGrowth}. */
  long cacheGrowth() {
    return Math.min(total, Budget.BUFFER / 2);
  }

  /** Keeps others away from a query's caches until its {@link #endStep}. */
  synchronized void beginStep(long query) {
    resting.remove(query);
  }

  /** Notes what a query holds during a step, and returns whether that is more than its part. */
  synchronized boolean isOver(long query, long bytes) {
    record(query, bytes);
    long part = total / Math.max(1, used.size());
    for (Iterator<Long> oldest = resting.keySet().iterator();
        sum > total && bytes <= part && oldest.hasNext(); ) {
      long other = oldest.next();
      if (used.getOrDefault(other, 0L) > part) {
        requireNonNull(resting.get(other)).evict();
        record(other, 0);
        oldest.remove();
      }
    }
    return bytes > allowance(bytes);
  }

  /**
   * Takes a query's caches once they are saved and committed, and frees them if they are nearly
   * full.
   */
  synchronized void endStep(long query, OperatorStates states) {
    record(query, states.bytes());
    if (states.bytes() > allowance(states.bytes()) * 3 / 4) {
      states.evict();
      record(query, states.bytes());
    }
    resting.put(query, states);
  }

  /** Forgets a query whose operators have been thrown away. */
  synchronized void release(long query) {
    resting.remove(query);
    record(query, 0);
  }

  private long allowance(long own) {
    return Math.max(total / Math.max(1, used.size()), total - (sum - own));
  }

  private void record(long query, long bytes) {
    Long before = bytes == 0 ? used.remove(query) : used.put(query, bytes);
    sum += bytes - (before == null ? 0 : before);
  }
}
