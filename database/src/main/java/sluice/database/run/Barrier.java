package sluice.database.run;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.planner.bind.Identifiers;
import sluice.storage.Store;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/**
 * Keeps some queries from going past a commit, so that there is a moment at which all of them stand
 * exactly after it. The scheduler's lock guards it.
 */
public final class Barrier implements AutoCloseable {
  private final Scheduler scheduler;
  private final Store store;
  private final Function<QueryGraph, List<QueryGraph.Vertex>> chosen;

  /** The queries that are waited for even if they hang. */
  private final Function<QueryGraph, List<QueryGraph.Vertex>> needed;

  private final boolean stops;
  private @Nullable SqlException refusal;
  private Set<QueryGraph.Vertex> held = Set.of();
  private long commit;

  Barrier(
      Scheduler scheduler,
      Store store,
      Function<QueryGraph, List<QueryGraph.Vertex>> chosen,
      Function<QueryGraph, List<QueryGraph.Vertex>> needed,
      boolean stops) {
    this.scheduler = scheduler;
    this.store = store;
    this.needed = needed;
    this.stops = stops;
    this.chosen = chosen;
  }

  /**
   * Waits until the queries have finished every commit that was written before the barrier. A query
   * that has failed is not waited for.
   */
  public void await(Environment environment) {
    await(0, environment, Long.MAX_VALUE);
    if (refusal != null) {
      throw new SqlException(refusal.state(), String.valueOf(refusal.getMessage()));
    }
  }

  /** Why the wait ended with a query still behind, if the disk was the reason. */
  public @Nullable SqlException refusal() {
    return refusal;
  }

  /** As {@link #await(Environment)}, up to a later commit, and for at most some nanoseconds. */
  public void await(long upTo, Environment environment, long nanos) {
    long start = System.nanoTime();
    scheduler.locked(
        () -> {
          // A log's commit numbers never fall. If commit 12 is in a log when a query adds the rows
          // that commit 9 caused, those are numbered 12 too. So the log's readers must finish 12
          // before
          // all the effects of 9 show, and the barrier moves there.
          long target = upTo;
          for (int round = 0; round <= held.size() && (round == 0 || target > commit); round++) {
            commit = Math.max(commit, target);
            scheduler.resume();
            while (!isReached() && System.nanoTime() - start < nanos) {
              if (givesUp()) {
                return;
              }
              scheduler.awaitProgress();
              environment.checkCancelled();
            }
            target =
                held.stream()
                    .flatMap(vertex -> vertex.query.plan().reads().stream())
                    .mapToLong(log -> store.tail(log).raised())
                    .max()
                    .orElse(0);
          }
          if (stops) {
            chosen.apply(scheduler.graph()).forEach(scheduler::abandonIfHanging);
          }
        });
  }

  /** Fails if a query that feeds one of the relations has been stopped by an internal error. */
  public void requireRunning(Collection<Long> relations) {
    scheduler.locked(
        () ->
            QueryGraph.withUpstream(scheduler.graph().writers(relations))
                .forEach(
                    vertex -> {
                      String failure = scheduler.slot(vertex).failure;
                      if (failure != null && !scheduler.slot(vertex).lacksJar) {
                        String name = Identifiers.quote(vertex.query.name());
                        throw new SqlException(
                                SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE,
                                vertex.query.describe()
                                    + " has stopped, so its tables are behind: "
                                    + failure)
                            .withHint(
                                "Use ALTER QUERY %s RESUME to try again, or ALTER QUERY %s PAUSE to read them as they stand."
                                    .formatted(name, name));
                      }
                    }));
  }

  /**
   * Whether the disk keeps the queries from catching up. Those that are to be stopped are then
   * stopped where they are, if one of them is what the disk refuses.
   */
  private boolean givesUp() {
    if (stops
        && chosen.apply(scheduler.graph()).stream()
            .anyMatch(vertex -> scheduler.slot(vertex).backingOff)) {
      commit = -1;
      while (held.stream().map(scheduler::slot).anyMatch(Slot::isWorking)) {
        scheduler.awaitProgress();
      }
      chosen.apply(scheduler.graph()).forEach(scheduler::abandonIfHanging);
      return true;
    }
    refusal = scheduler.refusal();
    return refusal != null;
  }

  private boolean isReached() {
    scheduler.requireOpen();
    return held.stream()
        .allMatch(
            vertex ->
                scheduler.pending(vertex) > commit
                    || scheduler.slot(vertex).hanging != null
                        && !QueryGraph.withUpstream(needed.apply(scheduler.graph()))
                            .contains(vertex));
  }

  @Override
  public void close() {
    scheduler.locked(() -> scheduler.release(this, store.lastCommit() > commit));
  }

  void begin() {
    choose();
    commit = store.lastCommit();
  }

  /** Finds the queries to hold, in the scheduler's graph as it is now. */
  void choose() {
    held = QueryGraph.withUpstream(chosen.apply(scheduler.graph()));
  }

  /** The last commit that it lets a query work on. */
  long limit(QueryGraph.Vertex vertex) {
    return held.contains(vertex) ? commit : Long.MAX_VALUE;
  }
}
