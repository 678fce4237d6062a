package sluice.storage;

import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.values.parallel.OrderedTasks;

/**
 * Lets concurrent commits share a sync. One sync runs at a time. Commits that come too late for it
 * gather for the next, which the first of them runs, so each sleeps only once.
 */
final class GroupSync {
  private final Runnable prepare;
  private final LongSupplier lastWritten;
  private final Runnable sync;
  private final LongConsumer onDurable;
  private volatile long durable;

  /** The sync that started last, and the last commit that it covers. */
  private CompletableFuture<Boolean> started = CompletableFuture.completedFuture(true);

  private long covered;
  private @Nullable CompletableFuture<Boolean> next;

  /** {@code prepare} runs before each sync, and may write further commits. */
  GroupSync(Runnable prepare, LongSupplier lastWritten, Runnable sync, LongConsumer onDurable) {
    this.prepare = prepare;
    this.onDurable = onDurable;
    this.lastWritten = lastWritten;
    this.sync = sync;
  }

  /** Returns once a commit that has been written is durable, or throws what its sync did. */
  void await(long commit) {
    if (durable < commit) {
      OrderedTasks.await(join(commit));
    }
  }

  /** Returns once a sync that has yet to start has ended, well or not. */
  void sitOutNext() {
    join(Long.MAX_VALUE).exceptionally(failure -> false).join();
  }

  /** The sync that covers a commit. The thread that is first to ask for a new one runs it. */
  private CompletableFuture<Boolean> join(long commit) {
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
    return round;
  }

  private void lead(CompletableFuture<Boolean> round) {
    synchronized (this) {
      covered = lastWritten.getAsLong();
      started = round;
      next = null;
    }
    try {
      prepare.run();
      long last;
      synchronized (this) {
        last = lastWritten.getAsLong();
        covered = last;
      }
      sync.run();
      onDurable.accept(last);
      durable = last;
      round.complete(true);
    } catch (RuntimeException | Error failure) {
      round.completeExceptionally(failure);
    }
  }
}
