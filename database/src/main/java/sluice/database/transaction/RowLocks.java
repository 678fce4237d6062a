package sluice.database.transaction;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import org.jspecify.annotations.Nullable;
import sluice.database.concurrent.Monitor;
import sluice.database.concurrent.Threads;
import sluice.storage.Scratch;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/**
 * The rows that open transactions have written. A second writer waits until the first has ended.
 */
final class RowLocks {
  private final Monitor monitor;
  private final Condition released;
  private final Map<Row, Holder> owners = new HashMap<>();
  private final Map<Holder, Row> waiting = new HashMap<>();

  /** The holders that have locks on disk. Taking any lock looks into each. */
  private final Set<Holder> onDisk = new HashSet<>();

  private record Row(long table, ByteBuffer key) {
    byte[] encode() {
      return new ByteWriter().writeByte(0).writeLong(table).write(key.array()).toArray();
    }
  }

  RowLocks(Threads threads) {
    monitor = new Monitor(threads);
    released = monitor.newCondition();
  }

  /** The locks of one transaction, numbered in the order in which it took them. */
  final class Holder {
    /** From a row to the number of its lock, for the first {@link #spilled} locks. */
    private final Scratch disk;

    private final List<Row> recent = new ArrayList<>();
    private int spilled;

    Holder(Scratch disk) {
      this.disk = disk;
    }

    int count() {
      return spilled + recent.size();
    }

    /** Takes a lock, and returns whether it did not have it yet. */
    boolean acquire(long table, byte[] key, Environment environment) {
      Row row = new Row(table, ByteBuffer.wrap(key));
      return monitor.get(() -> await(this, row, environment)) && recent.add(row);
    }

    /** Moves the locks that are in memory to disk. */
    void spill() {
      if (recent.isEmpty()) {
        return;
      }
      for (int i = 0; i < recent.size(); i++) {
        disk.put(recent.get(i).encode(), new ByteWriter(5).writeVarLong(spilled + i).toArray());
      }
      disk.spill();
      monitor.run(
          () -> {
            onDisk.add(this);
            recent.forEach(owners::remove);
          });
      spilled += recent.size();
      recent.clear();
    }

    /** Releases all but so many of the first locks. */
    void keepFirst(int count) {
      if (count == count() && disk.isUnused()) {
        return;
      }
      if (count > 0 && count < spilled) {
        disk.forEach(
            new byte[0],
            Keys.last(),
            lock -> {
              if (new ByteReader(lock.value()).readVarInt() >= count) {
                disk.delete(lock.key());
              }
            });
        disk.spill();
      }
      spilled = Math.min(spilled, count);
      List<Row> rows = recent.subList(count - spilled, recent.size());
      monitor.run(
          () -> {
            rows.forEach(owners::remove);
            if (spilled == 0) {
              onDisk.remove(this);
            }
            released.signalAll();
          });
      rows.clear();
      if (spilled == 0) {
        disk.close();
      }
    }
  }

  private boolean await(Holder holder, Row row, Environment environment) {
    try {
      for (Holder owner = owner(row); owner != null; owner = owner(row)) {
        if (owner == holder) {
          return false;
        }
        refuseDeadlock(holder, owner);
        waiting.put(holder, row);
        monitor.awaitBriefly(released);
        environment.checkCancelled();
      }
      owners.put(row, holder);
      return true;
    } finally {
      waiting.remove(holder);
    }
  }

  private @Nullable Holder owner(Row row) {
    Holder owner = owners.get(row);
    if (owner != null || onDisk.isEmpty()) {
      return owner;
    }
    byte[] key = row.encode();
    return onDisk.stream().filter(holder -> holder.disk.get(key) != null).findAny().orElse(null);
  }

  private void refuseDeadlock(Holder holder, Holder owner) {
    Holder blocker = owner;
    for (int steps = 0; blocker != null && steps <= waiting.size(); steps++) {
      if (blocker == holder) {
        throw new SqlException(SqlState.DEADLOCK_DETECTED, "deadlock detected")
            .withDetail("Two transactions each wait for a row that the other has written.");
      }
      Row wanted = waiting.get(blocker);
      blocker = wanted == null ? null : owner(wanted);
    }
  }
}
