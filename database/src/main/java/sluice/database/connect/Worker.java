package sluice.database.connect;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.catalog.Catalog;
import sluice.database.concurrent.SystemThreads;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.type.Formats;

/**
 * The thread of one task. It is interrupted only while it waits for an outside system, and never
 * while it uses the store.
 */
public final class Worker {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
  private static final Duration RETRY = Duration.ofSeconds(1);

  /**
   * How long a step has to end by itself, so that a stop rarely leaves a transaction open at a
   * receiver.
   */
  private static final long GRACE_MILLIS = 1000;

  private final long id;
  private final String subject;
  private final ConnectorStatuses statuses;
  private final CountDownLatch stopping = new CountDownLatch(1);
  private @Nullable Thread thread;
  private boolean waitsOutside;

  public Worker(long id, String subject, ConnectorStatuses statuses) {
    this.id = id;
    this.subject = subject;
    this.statuses = statuses;
  }

  /** Runs a task until it is stopped, or until it is dropped, after which {@code dropped} runs. */
  public void start(Task task, Supplier<Catalog> catalog, Runnable dropped) {
    thread =
        new Thread(null, () -> loop(task, catalog, dropped), "sluice-connector-" + id, 16 << 20);
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns once they have all ended. */
  public static void stopAll(List<Worker> workers) {
    workers.forEach(Worker::requestStop);
    try {
      for (Worker worker : workers) {
        worker.awaitStop();
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  void requestStop() {
    stopping.countDown();
  }

  private void awaitStop() throws InterruptedException {
    Thread running = requireNonNull(thread);
    for (running.join(GRACE_MILLIS); running.isAlive(); running.join(GRACE_MILLIS / 10)) {
      synchronized (this) {
        if (waitsOutside) {
          running.interrupt();
        }
      }
    }
  }

  /** Makes a call that may wait for an outside system. */
  public <T> T await(Supplier<T> call) {
    synchronized (this) {
      waitsOutside = true;
    }
    try {
      return call.get();
    } finally {
      synchronized (this) {
        waitsOutside = false;
        Thread.interrupted();
      }
    }
  }

  /** As {@link #await}, without a result. */
  void run(Runnable call) {
    await(
        () -> {
          call.run();
          return true;
        });
  }

  /** Waits, unless the worker is to stop. */
  public void pause(Duration time) {
    try {
      stopping.await(time.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException stop) {
      requestStop();
    }
  }

  /** An environment in which waits for locks and queries end when the worker is to stop. */
  public Environment environment(long time) {
    return new Environment() {
      @Override
      public Formats formats() {
        return Formats.CANONICAL;
      }

      @Override
      public long now() {
        return time;
      }

      @Override
      public void checkCancelled() {
        if (isStopping()) {
          throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
        }
      }
    };
  }

  public void reportWorking() {
    if (statuses.recover(id)) {
      LOG.info("{} has resumed", subject);
    }
  }

  /** Logs trouble that does not stop the task. */
  void warn(String message) {
    LOG.warn("{}: {}", subject, message);
  }

  void reportFailure(Throwable failure) {
    String error =
        failure instanceof SqlException explained ? explained.getMessage() : failure.toString();
    if (isStopping() || !statuses.fail(id, error)) {
      return;
    }
    if (failure instanceof SqlException) {
      LOG.warn("{} is retrying: {}", subject, error);
    } else {
      LOG.error("{} is retrying", subject, failure);
    }
  }

  private boolean isStopping() {
    return stopping.getCount() == 0;
  }

  private void loop(Task task, Supplier<Catalog> catalog, Runnable dropped) {
    boolean exists = true;
    while (exists && !isStopping()) {
      try {
        exists = task.step(catalog.get());
      } catch (RuntimeException | Error failure) {
        SystemThreads.runLogged(() -> reportFailure(failure));
        SystemThreads.runLogged(task::disconnect);
        pause(RETRY);
      }
    }
    SystemThreads.runLogged(task::disconnect);
    if (!exists) {
      SystemThreads.runLogged(dropped);
    }
  }
}
