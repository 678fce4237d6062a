package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.storage.Store;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.parallel.OrderedTasks;

/**
 * Decides which query may work on which commits, and runs the steps on a few threads.
 *
 * <p><b>Terms.</b> Clients' commits are numbered, and a row that a query writes keeps the number of
 * the commit that caused it. A query's <i>pending</i> commit is the earliest of which it has rows
 * left to read. Its <i>frontier</i> is the earliest that it, or any query upstream of it, has
 * pending: it has written all that follows from the commits before that. In a <i>step</i> a query
 * reads on, up to a commit that is the step's <i>limit</i>, and stores what it did. Its <i>rank</i>
 * is its place in a topological order of the {@link QueryGraph}.
 *
 * <p><b>Invariant.</b> A query works on commit {@code c} only when
 *
 * <ul>
 *   <li>the frontier of each query upstream is past {@code c}, so its input for {@code c} is whole;
 *   <li>each other writer of a relation that it writes has finished the commits before {@code c},
 *       and {@code c} too if that writer's rank is lower;
 *   <li>no {@link Barrier} holds it at an earlier commit.
 * </ul>
 *
 * So what a log holds depends on the order of commits alone, and not on timing. There is no
 * deadlock, because the query with the earliest pending commit and the lowest rank always meets the
 * first two conditions.
 *
 * <p>A query that is paused or has failed has no pending commit, so the others pass it. They also
 * pass one that hangs in a user's function, unless they write one of its tables.
 */
public final class Scheduler implements AutoCloseable {

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final Store store;
  private final TableLatches latches;
  private final StateBudget budget;
  private final int batchRows;
  private final WatchedSteps watched;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition work = lock.newCondition();
  private final Condition progress = lock.newCondition();
  private final Map<Long, Slot> slots = new HashMap<>();
  private final Set<Barrier> barriers = new HashSet<>();
  private final List<Thread> workers = new ArrayList<>();
  private volatile QueryGraph graph;
  private Catalog catalog;
  private long stepsStarted;
  private boolean closed;

  private record Step(
      QueryGraph.Vertex vertex, Slot slot, QueryRunner runner, long limit, Catalog catalog) {}

  public Scheduler(
      Store store,
      CatalogStore catalogs,
      TableLatches latches,
      long stateBytes,
      int batchRows,
      Duration patience) {
    watched = new WatchedSteps(patience);
    this.store = store;
    this.latches = latches;
    this.batchRows = batchRows;
    budget = new StateBudget(stateBytes);
    catalog = catalogs.current();
    graph = new QueryGraph(catalog);
    catalogs.listen(this::install);
    for (int i = 0; i < Math.max(2, Runtime.getRuntime().availableProcessors()); i++) {
      Thread worker = new Thread(null, this::work, "sluice-query-" + i, OrderedTasks.STACK_BYTES);
      worker.setDaemon(true);
      workers.add(worker);
      worker.start();
    }
  }

  /** Says that a client's commit has been written. */
  public void wake() {
    if (!graph.ordered().isEmpty()) {
      locked(work::signal);
    }
  }

  /** Whether a query writes the relation. */
  public boolean feeds(long relation) {
    return !graph.writers(relation).isEmpty();
  }

  public @Nullable Trouble trouble(long query) {
    lock.lock();
    try {
      Slot slot = slots.get(query);
      return slot == null ? null : slot.trouble();
    } finally {
      lock.unlock();
    }
  }

  /** Whether a query waits for a time of the clock that is after one time and not after another. */
  public boolean hasAlarm(long after, long upTo) {
    lock.lock();
    try {
      return slots.values().stream()
          .map(slot -> slot.runner)
          .filter(Objects::nonNull)
          .anyMatch(runner -> runner.alarmTime() > after && runner.alarmTime() <= upTo);
    } finally {
      lock.unlock();
    }
  }

  /** Lets the queries whose step the disk has refused try it again. */
  public void resume() {
    locked(
        () -> {
          for (Slot slot : slots.values()) {
            if (slot.backingOff) {
              slot.backingOff = false;
              work.signal();
            }
          }
        });
  }

  /** Lets a query that an internal error stopped try again from its last step. */
  public void retry(long query) {
    locked(
        () -> {
          requireNonNull(slots.get(query)).failure = null;
          work.signal();
        });
  }

  /**
   * Holds the queries that feed these relations at the last commit. The dead letters are fed by
   * all.
   */
  public Barrier barrierForWriters(Collection<Long> relations) {
    List<Long> own = relations.stream().filter(id -> id != DeadLetters.STREAM.id()).toList();
    return place(
        new Barrier(this, store, now -> now.writers(relations), now -> now.writers(own), false));
  }

  /**
   * Holds these queries, and those that feed them, at the last commit, so that they can be stopped.
   * One of them that hangs loses the step in hand.
   */
  public Barrier barrierForStopping(Collection<Long> queries) {
    return place(
        new Barrier(
            this,
            store,
            now ->
                now.ordered().stream()
                    .filter(vertex -> queries.contains(vertex.query.id()))
                    .toList(),
            now -> List.of(),
            true));
  }

  @Override
  public void close() {
    locked(
        () -> {
          closed = true;
          work.signalAll();
          progress.signalAll();
        });
    try {
      for (Thread worker : workers) {
        worker.join();
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
    locked(() -> slots.values().forEach(this::retire));
    watched.close();
  }

  private Barrier place(Barrier barrier) {
    locked(
        () -> {
          barrier.begin();
          barriers.add(barrier);
        });
    return barrier;
  }

  /** Lets the queries of a barrier go on; {@code wakes} says that they have commits to go on to. */
  void release(Barrier barrier, boolean wakes) {
    barriers.remove(barrier);
    if (wakes) {
      work.signal();
    }
  }

  /** Waits, with the lock let go, until a step has ended or a short time has passed. */
  void awaitProgress() {
    work.signal();
    try {
      progress.awaitNanos(POLL_NANOS);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      throw shuttingDown();
    }
  }

  void requireOpen() {
    if (closed) {
      throw shuttingDown();
    }
  }

  QueryGraph graph() {
    return graph;
  }

  /** Why the disk has refused a step that now waits to be tried again, if it has. */
  @Nullable SqlException refusal() {
    return slots.values().stream()
        .filter(slot -> slot.backingOff)
        .map(slot -> slot.refusal)
        .filter(Objects::nonNull)
        .findAny()
        .orElse(null);
  }

  /**
   * Takes on a new catalog. A query that it drops or pauses stands at a barrier, and so is not in a
   * step.
   */
  private void install(Catalog next) {
    QueryGraph changed = new QueryGraph(next);
    locked(
        () -> {
          catalog = next;
          graph = changed;
          for (long id : List.copyOf(slots.keySet())) {
            if (next.query(id).map(QueryDefinition::paused).orElse(true)) {
              retire(requireNonNull(slots.remove(id)));
              budget.report(id, 0);
            }
          }
          next.queries().forEach(query -> slots.computeIfAbsent(query.id(), id -> new Slot()));
          barriers.forEach(Barrier::choose);
          work.signalAll();
          progress.signalAll();
        });
  }

  private void work() {
    for (Step step = awaitStep(); step != null; step = awaitStep()) {
      if (step.runner.callsFunctions()) {
        Step handed = step;
        watched.start(() -> take(handed));
      } else {
        take(step);
      }
    }
  }

  private void take(Step step) {
    Runnable body = () -> step.runner.step(step.limit, step.catalog, step.vertex.followsLetters);
    try {
      latches.holding(
          step.vertex.tables,
          () -> {
            if (step.runner.callsFunctions()) {
              watched.watch(step.runner, body, place -> setHanging(step.slot, place));
            } else {
              body.run();
            }
            return true;
          });
      locked(() -> step.slot.refusal = null);
    } catch (RuntimeException | Error cause) {
      locked(
          () -> {
            if (step.slot.runner == step.runner) {
              fail(step.vertex, step.slot, cause);
            }
          });
    }
    locked(
        () -> {
          step.slot.stepping = false;
          step.slot.hanging = null;
          if (step.runner.callsFunctions()) {
            work.signal();
          }
          progress.signalAll();
        });
  }

  private void setHanging(Slot slot, @Nullable String place) {
    locked(
        () -> {
          slot.hanging = place;
          work.signalAll();
          progress.signalAll();
        });
  }

  void abandonIfHanging(QueryGraph.Vertex vertex) {
    String place = slot(vertex).hanging;
    if (place != null) {
      fail(vertex, slot(vertex), new SqlException(SqlState.QUERY_CANCELED, place));
    }
  }

  private @Nullable Step awaitStep() {
    lock.lock();
    try {
      while (!closed) {
        Step step = nextStep();
        if (step != null) {
          return step;
        }
        work.awaitUninterruptibly();
      }
      return null;
    } finally {
      lock.unlock();
    }
  }

  /** Starts a step of the query that has waited longest among those that can go on. */
  private @Nullable Step nextStep() {
    long written = store.lastCommit();
    List<QueryGraph.Vertex> ordered = graph.ordered();
    long[] frontiers = new long[ordered.size()];
    for (QueryGraph.Vertex vertex : ordered) {
      boolean hangs = slot(vertex).hanging != null;
      frontiers[vertex.rank] = hangs ? InputCursor.NOTHING : pending(vertex);
      if (!hangs && isActive(vertex)) {
        vertex.upstream.forEach(
            feeder ->
                frontiers[vertex.rank] = Math.min(frontiers[vertex.rank], frontiers[feeder.rank]));
      }
    }
    Step best = null;
    for (QueryGraph.Vertex vertex : ordered) {
      Slot slot = slot(vertex);
      long limit =
          slot.runner == null || slot.stepping || slot.backingOff || slot.pending > written
              ? -1
              : limit(vertex, frontiers, written);
      if (slot.runner != null && limit >= slot.pending) {
        if (best != null) {
          work.signal();
        }
        if (best == null || slot.lastStep < best.slot.lastStep) {
          best = new Step(vertex, slot, slot.runner, limit, catalog);
        }
      }
    }
    if (best != null) {
      best.slot.stepping = true;
      best.slot.lastStep = ++stepsStarted;
    }
    return best;
  }

  /** The last commit that a query may work on, given the frontiers by rank. */
  private long limit(QueryGraph.Vertex vertex, long[] frontiers, long written) {
    long limit = written;
    for (QueryGraph.Vertex feeder : vertex.upstream) {
      limit = Math.min(limit, frontiers[feeder.rank] - 1);
    }
    for (QueryGraph.Vertex other : vertex.sharing) {
      if (slot(other).hanging != null && !Collections.disjoint(other.tables, vertex.tables)) {
        return -1;
      }
      limit = Math.min(limit, frontiers[other.rank] - (other.rank < vertex.rank ? 1 : 0));
    }
    for (Barrier barrier : barriers) {
      limit = Math.min(limit, barrier.limit(vertex));
    }
    return limit;
  }

  long pending(QueryGraph.Vertex vertex) {
    Slot slot = slot(vertex);
    if (!isActive(vertex)) {
      return InputCursor.NOTHING;
    }
    try {
      slot.runner =
          slot.runner != null
              ? slot.runner
              : new QueryRunner(
                  store, vertex.query, budget, batchRows, catalog.functions().plugins());
      slot.pending = slot.stepping ? slot.pending : slot.runner.pending();
      return slot.pending;
    } catch (RuntimeException cause) {
      fail(vertex, slot, cause);
      return InputCursor.NOTHING;
    }
  }

  private boolean isActive(QueryGraph.Vertex vertex) {
    return !vertex.query.paused() && slot(vertex).failure == null;
  }

  Slot slot(QueryGraph.Vertex vertex) {
    return requireNonNull(slots.get(vertex.query.id()));
  }

  private void fail(QueryGraph.Vertex vertex, Slot slot, Throwable cause) {
    slot.fail(vertex.query, cause);
    retire(slot);
    budget.report(vertex.query.id(), 0);
  }

  private void retire(Slot slot) {
    if (slot.runner != null && slot.runner.callsFunctions()) {
      watched.retire(slot.runner);
    }
    slot.runner = null;
  }

  void locked(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }

  private static SqlException shuttingDown() {
    return new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
  }
}
