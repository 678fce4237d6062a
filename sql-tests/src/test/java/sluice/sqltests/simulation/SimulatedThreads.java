package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import sluice.database.concurrent.Threads;
import sluice.values.parallel.OrderedTasks;

/**
 * Threads of which only one runs at a time, and only when the test {@link #resume resumes} it. It
 * runs until it waits, ends, reads the {@link #clock} or comes to a yield point. Time passes only
 * when the test says so. So the test's choices alone decide what happens.
 */
final class SimulatedThreads implements Threads {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

  /** Only a thread that blocks without telling its {@link Threads} can take this long. */
  private static final long STUCK_SECONDS = 120;

  private static final Executor CARRIERS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(null, task, "simulated", OrderedTasks.STACK_BYTES);
            thread.setDaemon(true);
            return thread;
          });

  private final int cores;
  private final List<Task> tasks = new ArrayList<>();
  private final Semaphore returned = new Semaphore(0);
  private final List<Runnable> periodic = new ArrayList<>();
  private Task current;
  private long nanos;

  /** What one thread does. */
  static final class Task {
    private final Runnable body;
    private final Semaphore resumed = new Semaphore(0);
    private boolean started;
    private boolean waiting;
    private boolean done;
    private Throwable failure;
    private Error injected;

    private Task(Runnable body) {
      this.body = body;
    }

    boolean isDone() {
      return done;
    }

    /** Has it throw an error from the place where it has stopped. */
    void failWith(Error error) {
      injected = error;
    }

    /** Whether it last stopped because it could not go on. */
    boolean isWaiting() {
      return waiting;
    }
  }

  SimulatedThreads(int cores) {
    this.cores = cores;
  }

  /** Those that have not ended, oldest first. */
  List<Task> tasks() {
    return List.copyOf(tasks);
  }

  /** The tasks that the database wants repeated. Only the test runs them. */
  List<Runnable> periodic() {
    return List.copyOf(periodic);
  }

  Task spawn(Runnable body) {
    Task task = new Task(body);
    tasks.add(task);
    return task;
  }

  void advance(Duration time) {
    nanos += time.toNanos();
  }

  /** Lets a task run until it next stops, and throws what it has thrown. */
  void resume(Task task) {
    current = task;
    task.waiting = false;
    if (task.started) {
      task.resumed.release();
    } else {
      task.started = true;
      CARRIERS.execute(() -> carry(task));
    }
    try {
      assertTrue(returned.tryAcquire(STUCK_SECONDS, TimeUnit.SECONDS), "A thread is stuck");
    } catch (InterruptedException stop) {
      throw new IllegalStateException(stop);
    }
    current = null;
    if (task.done) {
      tasks.remove(task);
    }
    if (task.failure != null) {
      throw new AssertionError(task.failure.toString(), task.failure);
    }
  }

  /** Runs all tasks but some frozen ones in turn, until each has ended or can only wait. */
  void settle(Collection<Task> frozen) {
    // One task's progress from a wait to the next may free another, and a barrier has a short
    // timer.
    for (int quietRounds = 0; quietRounds < 8; quietRounds++) {
      advance(Duration.ofMillis(15));
      for (Task task : tasks()) {
        if (!frozen.contains(task)) {
          resume(task);
          quietRounds = task.waiting ? quietRounds : -1;
        }
      }
    }
  }

  /** The database's clock. It is read just before each commit, so reading it is a yield point. */
  Clock clock() {
    return new Clock() {
      @Override
      public Instant instant() {
        yieldPoint();
        return START.plusNanos(nanos);
      }

      @Override
      public ZoneId getZone() {
        return ZoneOffset.UTC;
      }

      @Override
      public Clock withZone(ZoneId zone) {
        return this;
      }
    };
  }

  @Override
  public int cores() {
    return cores;
  }

  @Override
  public long nanoTime() {
    return nanos;
  }

  @Override
  public void start(Runnable task) {
    spawn(task);
  }

  @Override
  public Runnable repeat(String name, Duration pause, Runnable task) {
    periodic.add(task);
    return () -> periodic.remove(task);
  }

  @Override
  public void awaitBriefly(Lock lock, Condition condition) {
    current.waiting = true;
    lock.unlock();
    yieldPoint();
    lock.lock();
  }

  @Override
  public void yieldPoint() {
    Task task = current;
    if (task != null) {
      returned.release();
      task.resumed.acquireUninterruptibly();
      Error error = task.injected;
      task.injected = null;
      if (error != null) {
        throw error;
      }
    }
  }

  private void carry(Task task) {
    try {
      task.body.run();
    } catch (RuntimeException | Error failure) {
      task.failure = failure;
    }
    task.done = true;
    returned.release();
  }
}
