package sluice.engine.plugin;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.UserFunctions;
import sluice.values.plan.Expr;
import sluice.values.plan.JavaFunction;

/**
 * The calls that one query or statement makes into users' code. One thread makes them, and another
 * may watch for one that does not return, and give up on it.
 */
public final class FunctionCalls implements UserFunctions {
  private final Plugins plugins;
  private final List<Runnable> closers = new ArrayList<>();
  private final AtomicReference<@Nullable JavaFunction> current = new AtomicReference<>();
  private final AtomicLong signsOfLife = new AtomicLong();
  private volatile boolean abandoned;
  private @Nullable ClassLoader outside;

  public FunctionCalls(Plugins plugins) {
    this.plugins = plugins;
  }

  /** Whether a thread is inside a user's function. */
  public static boolean isCalling(Thread thread) {
    return thread.getContextClassLoader() instanceof JarLoader;
  }

  /** The function that is being called. */
  public @Nullable JavaFunction current() {
    return current.getAcquire();
  }

  /** A number that changes for as long as the calls get on. */
  public long signsOfLife() {
    return signsOfLife.getAcquire();
  }

  /** From now on no call starts, and nothing is committed. */
  public synchronized void abandon() {
    abandoned = true;
  }

  public boolean isAbandoned() {
    return abandoned;
  }

  /** Commits what the calls did, unless they have been abandoned. */
  public synchronized void commit(Runnable commit) {
    advance();
    commit.run();
  }

  /** Closes the process functions that were opened. */
  public void close() {
    closers.forEach(Runnable::run);
    closers.clear();
  }

  @Override
  public Call prepare(Expr.JavaCall call) {
    return new ScalarCall(call, this);
  }

  public LoadedFunction load(JavaFunction function) {
    advance();
    current.setRelease(function);
    try {
      return plugins.load(function);
    } finally {
      current.setRelease(null);
    }
  }

  public void onClose(Runnable closer) {
    closers.add(closer);
  }

  /** Starts a call. Libraries look for their resources through the thread's class loader. */
  public void enter(LoadedFunction function) {
    advance();
    current.setRelease(function.definition());
    outside = Thread.currentThread().getContextClassLoader();
    Thread.currentThread().setContextClassLoader(function.loader());
  }

  public void exit() {
    Thread.currentThread().setContextClassLoader(outside);
    current.setRelease(null);
    // A function that leaves its thread interrupted would fail whatever waits next.
    Thread.interrupted();
    advance();
  }

  /** Gives a sign of life. */
  public void advance() {
    if (abandoned) {
      throw new SqlException(SqlState.QUERY_CANCELED, "the query has been stopped");
    }
    signsOfLife.setRelease(signsOfLife.getPlain() + 1);
  }
}
