package sluice.storage;

import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.parallel.Ahead;

/**
 * Lets concurrent commits share a sync. One sync runs at a time. Commits that come too late for it
 * gather for the next, which the first of them runs, so each sleeps only once.
 */
final class GroupSync {
  private final LongSupplier lastWritten;
  private final Runnable sync;
  private final LongConsumer onDurable;
  private volatile long durable;

  /** The sync that started last, and the last commit that it covers. */
  private CompletableFuture<Boolean> started = CompletableFuture.completedFuture(true);

  private long covered;
  private @Nullable CompletableFuture<Boolean> next;

  GroupSync(LongSupplier lastWritten, Runnable sync, LongConsumer onDurable) {
    this.onDurable = onDurable;
    this.lastWritten = lastWritten;
    this.sync = sync;
  }

  /** Returns once a commit that has been written is durable, or throws what its sync did. */
  void await(long commit) {
    if (durable >= commit) {
      return;
    }
    CompletableFuture<Boolean> round;
    CompletableFuture<Boolean> before = null;
    synchronized (this) {
      if (covered >= commit && !started.isCompletedExceptionally()) {
        round = started;
      } else if (next != null) {
        round = next;
      } else {
        round = new CompletableFuture<>();
        next = round;
        before = started;
      }
    }
    if (before != null) {
      before.exceptionally(failure -> false).join();
      lead(round);
    }
    Ahead.await(round);
  }

  private void lead(CompletableFuture<Boolean> round) {
    long last;
    synchronized (this) {
      last = lastWritten.getAsLong();
      covered = last;
      started = round;
      next = null;
    }
    try {
      sync.run();
      onDurable.accept(last);
      durable = last;
      round.complete(true);
    } catch (RuntimeException | Error failure) {
      round.completeExceptionally(failure);
    }
  }
}
