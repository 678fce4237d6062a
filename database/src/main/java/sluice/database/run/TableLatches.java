package sluice.database.run;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * Keeps two commits from editing one table at once, so that each logs the rows it really replaces.
 */
public final class TableLatches {
  private final Map<Long, ReentrantLock> latches = new ConcurrentHashMap<>();

  /** Runs an action with the tables latched. They are taken in order, so there is no deadlock. */
  public <T> T holding(Collection<Long> tables, Supplier<T> action) {
    if (tables.isEmpty()) {
      return action.get();
    }
    List<ReentrantLock> held =
        tables.stream()
            .sorted()
            .map(table -> latches.computeIfAbsent(table, id -> new ReentrantLock(true)))
            .toList();
    held.forEach(ReentrantLock::lock);
    try {
      return action.get();
    } finally {
      held.forEach(ReentrantLock::unlock);
    }
  }
}
