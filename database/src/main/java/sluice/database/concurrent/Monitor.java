package sluice.database.concurrent;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A lock whose holder can wait through {@link Threads}. Nobody does I/O while holding one. */
public final class Monitor {
  private final ReentrantLock lock = new ReentrantLock();
  private final Threads threads;

  public Monitor(Threads threads) {
    this.threads = threads;
  }

  public Condition newCondition() {
    return lock.newCondition();
  }

  public void run(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }

  public <T extends @Nullable Object> T get(Supplier<T> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }

  /** As {@link Threads#awaitBriefly}. The caller holds the lock. */
  public void awaitBriefly(Condition condition) {
    threads.awaitBriefly(lock, condition);
  }
}
