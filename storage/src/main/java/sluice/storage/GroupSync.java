package sluice.storage;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets concurrent commits share a sync. One thread syncs at a time, and wakes each of the others
 * itself, so that none whose commit is durable waits behind the next sync.
 */
final class GroupSync {
  private final LongSupplier lastWritten;
  private final Runnable sync;
  private final LongConsumer onDurable;
  private final AtomicReference<@Nullable CompletableFuture<Boolean>> round =
      new AtomicReference<>();
  private volatile long durable;

  GroupSync(LongSupplier lastWritten, Runnable sync, LongConsumer onDurable) {
    this.onDurable = onDurable;
    this.lastWritten = lastWritten;
    this.sync = sync;
  }

  /** Returns once a commit that has been written is durable. */
  void await(long commit) {
    while (durable < commit) {
      CompletableFuture<Boolean> own = new CompletableFuture<>();
      CompletableFuture<Boolean> running = round.compareAndExchange(null, own);
      if (running != null) {
        running.join();
        continue;
      }
      try {
        if (durable < commit) {
          long covered = lastWritten.getAsLong();
          sync.run();
          onDurable.accept(covered);
          durable = covered;
        }
      } finally {
        round.set(null);
        own.complete(true);
      }
    }
  }
}
