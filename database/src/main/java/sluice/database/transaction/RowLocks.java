package sluice.database.transaction;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Condition;
import sluice.database.concurrent.Monitor;
import sluice.database.concurrent.Threads;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/**
 * The rows that open transactions have written. A second writer waits until the first has ended.
 */
final class RowLocks {
  private final Monitor monitor;
  private final Condition released;

  private final Map<Row, Transaction> owners = new HashMap<>();
  private final Map<Transaction, Row> waiting = new HashMap<>();

  record Row(long table, ByteBuffer key) {}

  RowLocks(Threads threads) {
    monitor = new Monitor(threads);
    released = monitor.newCondition();
  }

  /** Takes a lock, and returns whether the transaction did not have it yet. */
  boolean acquire(Transaction transaction, Row row, Environment environment) {
    return monitor.get(() -> await(transaction, row, environment));
  }

  void release(List<Row> rows) {
    monitor.run(
        () -> {
          rows.forEach(owners::remove);
          released.signalAll();
        });
  }

  private boolean await(Transaction transaction, Row row, Environment environment) {
    try {
      for (Transaction owner = owners.putIfAbsent(row, transaction);
          owner != null;
          owner = owners.putIfAbsent(row, transaction)) {
        if (owner == transaction) {
          return false;
        }
        refuseDeadlock(transaction, owner);
        waiting.put(transaction, row);
        monitor.awaitBriefly(released);
        environment.checkCancelled();
      }
      return true;
    } finally {
      waiting.remove(transaction);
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
