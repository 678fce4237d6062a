package sluice.database.concurrent;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.parallel.OrderedTasks;

/** The operating system's threads and clock. */
public final class SystemThreads implements Threads {
  private static final Logger LOG = LoggerFactory.getLogger(SystemThreads.class);
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long STOPPING_MILLIS = TimeUnit.MINUTES.toMillis(1);

  private final int cores = Math.max(2, Runtime.getRuntime().availableProcessors());
  private final Executor pool = Executors.newCachedThreadPool(task -> daemon("sluice-query", task));

  @Override
  public int cores() {
    return cores;
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public void start(Runnable task) {
    pool.execute(() -> runLogged(task));
  }

  /**
   * A scheduled executor would not do: it cancels a task that throws, and needs memory to schedule
   * the next run. This loop allocates nothing, so it outlasts a full heap.
   */
  @Override
  public Runnable repeat(String name, Duration pause, Runnable task) {
    AtomicBoolean stopped = new AtomicBoolean();
    long nanos = pause.toNanos();
    Thread thread =
        daemon(
            name,
            () -> {
              for (LockSupport.parkNanos(nanos); !stopped.get(); LockSupport.parkNanos(nanos)) {
                runLogged(task);
                // The task may have used up the permit that was meant to end the pause.
                if (stopped.get()) {
                  return;
                }
              }
            });
    thread.start();
    return () -> {
      stopped.set(true);
      LockSupport.unpark(thread);
      try {
        thread.join(STOPPING_MILLIS);
      } catch (InterruptedException stop) {
        Thread.currentThread().interrupt();
      }
    };
  }

  @Override
  public void awaitBriefly(Lock lock, Condition condition) {
    try {
      condition.awaitNanos(POLL_NANOS);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
    }
  }

  /** Runs a background task, and logs what it throws. It never throws itself. */
  public static void runLogged(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error failure) {
      try {
        LOG.error("a background task of {} failed", Thread.currentThread().getName(), failure);
      } catch (OutOfMemoryError unlogged) {
        // The heap is too full even for the message. Going on matters more.
      }
    }
  }

  private static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(null, task, name, OrderedTasks.STACK_BYTES);
    thread.setDaemon(true);
    return thread;
  }
}
