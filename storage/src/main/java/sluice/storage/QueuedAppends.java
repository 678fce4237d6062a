package sluice.storage;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import sluice.values.error.SqlException;

/**
 * Clients' commits that only add to logs, and wait for the next sync. They go to RocksDB as one
 * write, each under a number of its own.
 */
final class QueuedAppends {
  private final Store store;
  private List<Queued> queue = new ArrayList<>();

  private record Queued(List<Append> appends, long now, CompletableFuture<Long> number) {}

  QueuedAppends(Store store) {
    this.store = store;
  }

  /** Returns the commit's number, which the next {@link #write} gives it. */
  synchronized CompletableFuture<Long> add(List<Append> appends, long now) {
    Queued queued = new Queued(appends, now, new CompletableFuture<>());
    queue.add(queued);
    return queued.number;
  }

  /** Writes all that wait or, failing that, none of them. */
  void write() {
    List<Queued> all = take();
    if (all.isEmpty()) {
      return;
    }
    try (Commit commit = store.begin()) {
      long now = Long.MIN_VALUE;
      for (int i = 0; i < all.size(); i++) {
        if (i > 0) {
          commit.startAnother();
        }
        all.get(i).appends.forEach(commit::append);
        now = Math.max(now, all.get(i).now);
      }
      long number = commit.publish(now) - all.size();
      for (Queued queued : all) {
        queued.number.complete(++number);
      }
    } catch (SqlException failure) {
      all.forEach(queued -> queued.number.completeExceptionally(Failures.again(failure)));
    } catch (RuntimeException | Error failure) {
      all.forEach(queued -> queued.number.completeExceptionally(failure));
    }
  }

  private synchronized List<Queued> take() {
    List<Queued> all = queue;
    queue = new ArrayList<>();
    return all;
  }
}
