package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.database.concurrent.SystemThreads;
import sluice.engine.plugin.FunctionCalls;
import sluice.values.parallel.OrderedTasks;
import sluice.values.plan.JavaFunction;

/**
 * Threads for the steps that call users' functions, any of which may never return. Such a step runs
 * on one of these threads while the scheduler's worker watches it, and can walk away.
 */
final class WatchedSteps implements AutoCloseable {
  private static final long POLL_MILLIS = 25;
  private static final long CLOSING_SECONDS = 2;

  private final Duration patience;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(null, task, "sluice-function", OrderedTasks.STACK_BYTES);
            thread.setDaemon(true);
            return thread;
          });

  /** A call that has lasted for the time of {@code patience} counts as hanging. */
  WatchedSteps(Duration patience) {
    this.patience = patience;
  }

  /**
   * Runs a step until it ends or is abandoned. While a call hangs, the listener is told where; when
   * it gets on, it is told null.
   */
  void watch(QueryRunner runner, Runnable step, Consumer<@Nullable String> hanging) {
    FunctionCalls calls = runner.calls();
    AtomicReference<@Nullable Thread> caller = new AtomicReference<>();
    Future<?> done =
        threads.submit(
            () -> {
              caller.set(Thread.currentThread());
              synchronized (runner) {
                step.run();
              }
            });
    long seen = -1;
    long since = System.nanoTime();
    boolean reported = false;
    while (!awaitBriefly(done)) {
      if (calls.isAbandoned()) {
        // Only users' code is interrupted, since an interrupt closes a file that is being read.
        done.cancel(calls.current() != null);
        return;
      }
      JavaFunction function = calls.current();
      if (function == null || calls.signsOfLife() != seen) {
        seen = calls.signsOfLife();
        since = System.nanoTime();
        if (reported) {
          reported = false;
          hanging.accept(null);
        }
      } else if (!reported && System.nanoTime() - since >= patience.toNanos()) {
        reported = true;
        hanging.accept(
            function.describe()
                + " has not returned"
                + place(requireNonNull(caller.get()), function));
      }
    }
  }

  /** Gives up on a query's functions, and closes them once the call in hand has returned. */
  void retire(QueryRunner runner) {
    runner.calls().abandon();
    threads.execute(
        () -> {
          synchronized (runner) {
            SystemThreads.runLogged(runner.calls()::close);
          }
        });
  }

  @Override
  public void close() {
    threads.shutdown();
    try {
      threads.awaitTermination(CLOSING_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  private static boolean awaitBriefly(Future<?> step) {
    try {
      step.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException | InterruptedException running) {
      return false;
    } catch (ExecutionException failed) {
      if (failed.getCause() instanceof Error error) {
        throw error;
      }
      throw failed.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException(failed.getCause());
    }
  }

  /** The innermost line of the function's own jar. */
  private static String place(Thread thread, JavaFunction function) {
    return Arrays.stream(thread.getStackTrace())
        .filter(frame -> function.jar().equals(frame.getClassLoaderName()))
        .findFirst()
        .map(
            frame ->
                "; it is at %s.%s(%s:%d)"
                    .formatted(
                        frame.getClassName(),
                        frame.getMethodName(),
                        frame.getFileName(),
                        frame.getLineNumber()))
        .orElse("");
  }
}
