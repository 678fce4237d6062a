package sluice.database.concurrent;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.function.BooleanSupplier;

/**
 * Short locks on things that have ids, such as relations. A latch covers all its ids at once, and
 * is granted when no earlier one conflicts with it, so there is neither deadlock nor starvation. It
 * belongs to no thread: whoever gives up on its holder can close it.
 */
public final class Latches {
  private final Monitor monitor;

  /** Those that are held or waited for, in the order in which they were requested. */
  private final List<Latch> queue = new ArrayList<>();

  public Latches(Threads threads) {
    monitor = new Monitor(threads);
  }

  /** A place in the queue, and then the latch itself. */
  public final class Latch implements AutoCloseable {
    private final Collection<Long> exclusive;
    private final Collection<Long> shared;
    private final Condition changed = monitor.newCondition();
    private volatile boolean waiting;

    private Latch(Collection<Long> exclusive, Collection<Long> shared) {
      this.exclusive = exclusive;
      this.shared = shared;
    }

    /** Waits until it is granted or closed, and returns true, unless its caller gives up first. */
    public boolean await(BooleanSupplier givesUp) {
      return !waiting
          || monitor.get(
              () -> {
                while (waiting && !givesUp.getAsBoolean()) {
                  monitor.awaitBriefly(changed);
                }
                return !waiting;
              });
    }

    @Override
    public void close() {
      monitor.run(
          () -> {
            queue.remove(this);
            endWait();
            for (int i = 0; i < queue.size(); i++) {
              Latch next = queue.get(i);
              if (next.waiting && !next.isBlocked()) {
                next.endWait();
              }
            }
          });
    }

    private void endWait() {
      waiting = false;
      changed.signal();
    }

    private boolean isBlocked() {
      for (int i = 0; queue.get(i) != this; i++) {
        if (excludes(queue.get(i)) || queue.get(i).excludes(this)) {
          return true;
        }
      }
      return false;
    }

    private boolean excludes(Latch other) {
      return !exclusive.isEmpty()
          && !(Collections.disjoint(exclusive, other.exclusive)
              && Collections.disjoint(exclusive, other.shared));
    }
  }

  /** Joins the queue, and does not wait. */
  public Latch request(Collection<Long> exclusive, Collection<Long> shared) {
    Latch latch = new Latch(exclusive, shared);
    monitor.run(
        () -> {
          queue.add(latch);
          latch.waiting = latch.isBlocked();
        });
    return latch;
  }

  /** Waits for a latch. Meanwhile it calls a check that may throw. */
  public Latch acquire(
      Collection<Long> exclusive, Collection<Long> shared, Runnable checkCancelled) {
    Latch latch = request(exclusive, shared);
    try {
      latch.await(
          () -> {
            checkCancelled.run();
            return false;
          });
      return latch;
    } catch (RuntimeException | Error failure) {
      latch.close();
      throw failure;
    }
  }
}
