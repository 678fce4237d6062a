package sluice.database.transaction;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/**
 * The rows that open transactions have written. A second writer waits until the first has ended.
 */
final class RowLocks {
  private static final long POLL_MILLIS = 20;

  private final Map<Row, Transaction> owners = new HashMap<>();
  private final Map<Transaction, Row> waiting = new HashMap<>();

  record Row(long table, ByteBuffer key) {}

  /** Takes a lock, and returns whether the transaction did not have it yet. */
  synchronized boolean acquire(Transaction transaction, Row row, Environment environment) {
    try {
      for (Transaction owner = owners.putIfAbsent(row, transaction);
          owner != null;
          owner = owners.putIfAbsent(row, transaction)) {
        if (owner == transaction) {
          return false;
        }
        refuseDeadlock(transaction, owner);
        waiting.put(transaction, row);
        wait(POLL_MILLIS);
        environment.checkCancelled();
      }
      return true;
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
    } finally {
      waiting.remove(transaction);
    }
  }

  synchronized void release(List<Row> rows) {
    rows.forEach(owners::remove);
    if (!waiting.isEmpty()) {
      notifyAll();
    }
  }

  private void refuseDeadlock(Transaction transaction, Transaction owner) {
    Transaction blocker = owner;
    for (int steps = 0; blocker != null && steps <= waiting.size(); steps++) {
      if (blocker == transaction) {
        throw new SqlException(SqlState.DEADLOCK_DETECTED, "deadlock detected")
            .withDetail("Two transactions each wait for a row that the other has written.");
      }
      blocker = owners.get(waiting.get(blocker));
    }
  }
}
