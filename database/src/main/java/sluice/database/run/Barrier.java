package sluice.database.run;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.QueryDefinition;
import sluice.database.concurrent.Monitor;
import sluice.database.concurrent.Threads;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.planner.bind.Identifiers;
import sluice.storage.Store;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/**
 * Keeps some queries from going past a commit, so that each can be seen, or stopped, exactly after
 * it. The queries upstream of those are waited for too. The scheduler's lock guards it.
 *
 * <p>A query has <i>arrived</i> when it and all upstream of it have finished the commit. Usually
 * all arrive together. When one has a backlog, those that have arrived are let go after a short
 * time, so that waiting for one query never stalls another. Queries that write the same relation
 * are let go together, since only then is that relation whole.
 *
 * <p>A query that has failed is not waited for. Nor is one that hangs, unless it feeds one of the
 * barrier's relations.
 */
public final class Barrier implements AutoCloseable {
  /** How long a query that has arrived waits for the others. */
  private static final long GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final Scheduler scheduler;
  private final Schedule schedule;
  private final Monitor monitor;
  private final Store store;
  private final Threads threads;
  private final List<Long> relations;
  private final Predicate<QueryDefinition> further;
  private final Set<Long> released = new HashSet<>();

  /** For each query whose upstream has finished, the last commit that it must finish itself. */
  private final Map<Long, Long> targets = new HashMap<>();

  /** The queries that have been let through to a later commit than the barrier's, and to which. */
  private final Map<Long, Long> extended = new HashMap<>();

  private final Set<QueryGraph.Vertex> arrived = new HashSet<>();

  /** By rank. */
  private Set<QueryGraph.Vertex> held = new LinkedHashSet<>();

  private Set<QueryGraph.Vertex> feeders = Set.of();
  private @Nullable SqlException refusal;
  private long commit;
  private boolean over;

  Barrier(
      Scheduler scheduler,
      Schedule schedule,
      Monitor monitor,
      Store store,
      Threads threads,
      Collection<Long> relations,
      Predicate<QueryDefinition> further) {
    this.scheduler = scheduler;
    this.schedule = schedule;
    this.monitor = monitor;
    this.store = store;
    this.threads = threads;
    this.relations = relations.stream().filter(id -> id != DeadLetters.STREAM.id()).toList();
    this.further = further;
  }

  /**
   * Shows each query to a visitor while it stands at the barrier. When the time is up, or the disk
   * keeps a query back, the rest are shown as they are. The last call has those that stay held
   * until the barrier is closed, and there always is one.
   *
   * @param upTo a later commit to move the barrier to, or 0
   * @param visitor runs without the scheduler's lock
   */
  public void pass(
      long upTo, Environment environment, long nanos, Consumer<List<QueryDefinition>> visitor) {
    await(upTo, environment, nanos, vertex -> true, visitor);
  }

  /**
   * Waits for at most some nanoseconds, and keeps the queries that the barrier is for standing at
   * it. Only those upstream of them are let go.
   */
  public void hold(Environment environment, long nanos) {
    await(0, environment, nanos, vertex -> !isChosen(vertex), queries -> {});
  }

  /** Why the wait ended with a query still behind, if the disk was the reason. */
  public @Nullable SqlException refusal() {
    return refusal;
  }

  /** Fails if the disk has kept a query from arriving. */
  public void requireDisk() {
    if (refusal != null) {
      throw new SqlException(refusal.state(), String.valueOf(refusal.getMessage()));
    }
  }

  /** Fails if a query that feeds one of the relations has been stopped by an internal error. */
  public void requireRunning() {
    monitor.run(() -> feeders.forEach(this::requireRunning));
  }

  @Override
  public void close() {
    monitor.run(
        () -> {
          schedule.barriers().remove(this);
          wakeIfBehind();
        });
  }

  void begin() {
    choose();
    commit = store.lastCommit();
    schedule.barriers().add(this);
  }

  /** Finds the queries to hold, in the graph as it is now. */
  void choose() {
    QueryGraph graph = schedule.graph();
    feeders = QueryGraph.withUpstream(graph.writers(relations));
    Set<QueryGraph.Vertex> all =
        QueryGraph.withUpstream(graph.ordered().stream().filter(this::isChosen).toList());
    held = new LinkedHashSet<>();
    graph.ordered().stream()
        .filter(vertex -> all.contains(vertex) && !released.contains(vertex.query.id()))
        .forEach(held::add);
    arrived.clear();
  }

  /** The last commit that it lets a query work on. */
  long limit(QueryGraph.Vertex vertex) {
    return held.contains(vertex)
        ? Math.max(commit, extended.getOrDefault(vertex.query.id(), commit))
        : Long.MAX_VALUE;
  }

  private boolean isChosen(QueryGraph.Vertex vertex) {
    return further.test(vertex.query) || !Collections.disjoint(vertex.writes, relations);
  }

  private void await(
      long upTo,
      Environment environment,
      long nanos,
      Predicate<QueryGraph.Vertex> mayLeave,
      Consumer<List<QueryDefinition>> visitor) {
    long start = threads.nanoTime();
    monitor.run(
        () -> {
          moveTo(upTo);
          // The disk may have room again, so a refusal counts only after another try.
          if (findRefusal() != null) {
            scheduler.resume();
          }
        });
    while (!over) {
      List<QueryDefinition> group =
          monitor.get(
              () ->
                  awaitGroup(start, nanos, mayLeave, environment).stream()
                      .map(vertex -> vertex.query)
                      .toList());
      visitor.accept(group);
      if (!over) {
        monitor.run(() -> release(group));
      }
    }
  }

  /** The next queries to show: some that can leave early, or all the rest once the wait is over. */
  private Collection<QueryGraph.Vertex> awaitGroup(
      long start, long nanos, Predicate<QueryGraph.Vertex> mayLeave, Environment environment) {
    while (true) {
      QueryGraph.Vertex blocked = findArrivals();
      if (blocked != null) {
        // Those that have arrived are shown first, so that they show nothing of a later commit.
        List<QueryGraph.Vertex> leaving = leaving(mayLeave);
        if (!leaving.isEmpty()) {
          return leaving;
        }
        extend(blocked);
        continue;
      }
      long waited = threads.nanoTime() - start;
      boolean all = arrived.containsAll(held);
      refusal = all ? null : findRefusal();
      if (all || refusal != null || waited >= nanos) {
        over = true;
        return held;
      }
      if (waited >= GRACE_NANOS) {
        List<QueryGraph.Vertex> leaving = leaving(mayLeave);
        if (!leaving.isEmpty()) {
          return leaving;
        }
      }
      scheduler.awaitProgress();
      environment.checkCancelled();
    }
  }

  /**
   * Notes who has arrived. Returns a query that cannot arrive within its limit, if there is one.
   */
  private QueryGraph.@Nullable Vertex findArrivals() {
    QueryGraph.Vertex blocked = null;
    for (QueryGraph.Vertex vertex : held) {
      if (!arrived.contains(vertex) && vertex.upstream.stream().noneMatch(this::isAwaited)) {
        if (target(vertex) > limit(vertex)) {
          blocked = vertex;
        } else if (schedule.pending(vertex) > limit(vertex)
            || schedule.slot(vertex).isHanging() && !feeders.contains(vertex)) {
          arrived.add(vertex);
        }
      }
    }
    return blocked;
  }

  /**
   * The last commit that a query must finish, once its upstream has. A log's commit numbers never
   * fall: if commit 12 is in a log when a query adds the rows that commit 9 caused, those are
   * numbered 12 too. So the log's reader, and all downstream of it, must finish 12 before every
   * effect of 9 shows.
   */
  private long target(QueryGraph.Vertex vertex) {
    return targets.computeIfAbsent(
        vertex.query.id(),
        id ->
            Math.max(
                vertex.reads.stream().mapToLong(log -> store.tail(log).raised()).max().orElse(0),
                vertex.upstream.stream()
                    .mapToLong(feeder -> targets.getOrDefault(feeder.query.id(), 0L))
                    .max()
                    .orElse(0)));
  }

  /**
   * Lets a query reach its target, with those that it waits for. All others stay where they are.
   */
  private void extend(QueryGraph.Vertex vertex) {
    long target = target(vertex);
    for (QueryGraph.Vertex needed : QueryGraph.withPrerequisites(List.of(vertex))) {
      if (limit(needed) < target) {
        extended.put(needed.query.id(), target);
        arrived.remove(needed);
      }
    }
    scheduler.callWorker();
  }

  private boolean isAwaited(QueryGraph.Vertex vertex) {
    return held.contains(vertex) && !arrived.contains(vertex);
  }

  private void moveTo(long later) {
    if (later > commit) {
      commit = later;
      arrived.clear();
      scheduler.callWorker();
    }
  }

  private List<QueryGraph.Vertex> leaving(Predicate<QueryGraph.Vertex> mayLeave) {
    Set<QueryGraph.Vertex> group = new LinkedHashSet<>(held);
    group.removeIf(vertex -> !arrived.contains(vertex) || !mayLeave.test(vertex));
    for (boolean shrank = true; shrank; ) {
      shrank =
          group.removeIf(
              vertex ->
                  vertex.sharing.stream()
                      .anyMatch(other -> held.contains(other) && !group.contains(other)));
    }
    return List.copyOf(group);
  }

  private void release(List<QueryDefinition> group) {
    group.forEach(query -> released.add(query.id()));
    held.removeIf(vertex -> released.contains(vertex.query.id()));
    wakeIfBehind();
  }

  private void wakeIfBehind() {
    if (store.lastCommit() > commit) {
      scheduler.callWorker();
    }
  }

  /** Why the disk refuses a query that has yet to arrive, or one for which such a query waits. */
  private @Nullable SqlException findRefusal() {
    if (schedule.slots().values().stream().noneMatch(slot -> slot.backingOff)) {
      return null;
    }
    return QueryGraph.withPrerequisites(held.stream().filter(this::isAwaited).toList()).stream()
        .map(schedule::slot)
        .filter(slot -> slot.backingOff)
        .map(slot -> slot.refusal)
        .filter(Objects::nonNull)
        .findAny()
        .orElse(null);
  }

  private void requireRunning(QueryGraph.Vertex vertex) {
    Slot slot = schedule.slot(vertex);
    if (slot.failure != null && !slot.lacksJar) {
      String name = Identifiers.quote(vertex.query.name());
      throw new SqlException(
              SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE,
              vertex.query.describe() + " has stopped, so its tables are behind: " + slot.failure)
          .withHint(
              "Use ALTER QUERY %s RESUME to try again, or ALTER QUERY %s PAUSE to read them as they stand."
                  .formatted(name, name));
    }
  }
}
