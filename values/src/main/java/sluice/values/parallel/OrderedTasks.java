package sluice.values.parallel;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.values.memory.Budget;

/**
 * Tasks that idle cores may run ahead of the one thread that wants their results, in order. That
 * thread runs any task that nobody has started, so a busy machine costs no waiting.
 */
public final class OrderedTasks<T> {
  /** Enough tasks to keep the cores busy, and few enough to hold in memory. */
  public static final int DEPTH = Math.min(8, 2 * Runtime.getRuntime().availableProcessors());

  /**
   * The stack of every thread that evaluates SQL, so that what is too deep for one is too deep for
   * all.
   */
  public static final long STACK_BYTES = 16 << 20;

  private static final Executor IDLE_CORES =
      Executors.newFixedThreadPool(
          Math.max(1, Runtime.getRuntime().availableProcessors() - 1),
          task -> {
            Thread thread = new Thread(null, task, "sluice-worker", STACK_BYTES);
            thread.setDaemon(true);
            return thread;
          });

  private final Deque<Task<T>> tasks = new ArrayDeque<>();
  private long heldBytes;

  private record Task<T>(
      long bytes, AtomicReference<@Nullable Supplier<T>> work, CompletableFuture<T> result)
      implements Runnable {
    @Override
    public void run() {
      Supplier<T> claimed = work.getAndSet(null);
      try {
        if (claimed != null) {
          result.complete(claimed.get());
        }
      } catch (RuntimeException | Error failure) {
        result.completeExceptionally(failure);
      }
    }
  }

  /**
   * Adds a task. One that is not {@code large} is not worth waking a core for, and runs when it is
   * taken.
   */
  public void add(boolean large, Supplier<T> work) {
    add(large, 0, work);
  }

  /** Adds a task that holds so much memory until its result is taken. */
  public void add(boolean large, long bytes, Supplier<T> work) {
    heldBytes += bytes;
    Task<T> task = new Task<>(bytes, new AtomicReference<>(work), new CompletableFuture<>());
    tasks.add(task);
    if (large) {
      IDLE_CORES.execute(task);
    }
  }

  public int size() {
    return tasks.size();
  }

  public boolean isEmpty() {
    return tasks.isEmpty();
  }

  public boolean isFull() {
    return tasks.size() >= DEPTH || heldBytes >= Budget.BUFFER / 2;
  }

  /**
   * The result of the oldest task, or what it threw. While another core finishes it, this one runs
   * later tasks.
   */
  public T take() {
    Task<T> oldest = tasks.removeFirst();
    heldBytes -= oldest.bytes;
    oldest.run();
    for (Iterator<Task<T>> later = tasks.iterator(); later.hasNext() && !oldest.result.isDone(); ) {
      later.next().run();
    }
    return await(oldest.result);
  }

  /** Waits for a result, and throws what its task threw as it is. */
  public static <T> T await(CompletableFuture<T> result) {
    try {
      return result.join();
    } catch (CompletionException wrapped) {
      if (wrapped.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) requireNonNull(wrapped.getCause());
    }
  }

  /** Drops every task, and returns once none is running. */
  public void clear() {
    for (Task<T> task : tasks) {
      if (task.work.getAndSet(null) == null) {
        task.result.handle((result, failure) -> true).join();
      }
    }
    tasks.clear();
    heldBytes = 0;
  }
}
