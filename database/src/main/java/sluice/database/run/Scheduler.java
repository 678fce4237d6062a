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
 * <p>A query starts on a commit only when the queries upstream have finished it, and queries that
 * write one relation take each commit in order of rank. So what a log holds depends on the order of
 * commits alone. The query with the earliest pending commit and the lowest rank can always go on.
 *
 * <p>A query that hangs in a user's function is passed over like a paused one, except by those who
 * read its own outputs or write one of its tables.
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
  private final Set<Hold> holds = new HashSet<>();
  private final List<Thread> workers = new ArrayList<>();
  private volatile QueryGraph graph;
  private Catalog catalog;
  private long turns;
  private boolean closed;

  private record Turn(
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

  /**
   * What keeps a query from running.
   *
   * @param status {@code failed}, {@code hanging}, {@code paused} for want of a jar, or {@code
   *     waiting} for the disk
   */
  public record Trouble(String status, String reason) {}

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
  boolean hasAlarm(long after, long upTo) {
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
  void resume() {
    locked(
        () -> {
          for (Slot slot : slots.values()) {
            if (slot.resting) {
              slot.resting = false;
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
  public Hold holdWriters(Collection<Long> relations) {
    List<Long> own = relations.stream().filter(id -> id != DeadLetters.STREAM.id()).toList();
    return hold(
        new Hold(this, store, now -> now.writers(relations), now -> now.writers(own), false));
  }

  /**
   * Holds these queries, and those that feed them, at the last commit, so that they can be stopped.
   * One of them that hangs loses the step in hand.
   */
  public Hold holdQueries(Collection<Long> queries) {
    return hold(
        new Hold(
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

  private Hold hold(Hold hold) {
    locked(
        () -> {
          hold.begin();
          holds.add(hold);
        });
    return hold;
  }

  /** Lets the queries of a hold go on; {@code wakes} says that they have commits to go on to. */
  void release(Hold hold, boolean wakes) {
    holds.remove(hold);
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
        .filter(slot -> slot.resting)
        .map(slot -> slot.refusal)
        .filter(Objects::nonNull)
        .findAny()
        .orElse(null);
  }

  /**
   * A query is dropped or paused only under a hold that it has reached, so none of those is in a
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
          holds.forEach(Hold::choose);
          work.signalAll();
          progress.signalAll();
        });
  }

  private void work() {
    for (Turn turn = awaitTurn(); turn != null; turn = awaitTurn()) {
      if (turn.runner.callsFunctions()) {
        Turn handed = turn;
        watched.start(() -> take(handed));
      } else {
        take(turn);
      }
    }
  }

  private void take(Turn turn) {
    Runnable step = () -> turn.runner.step(turn.limit, turn.catalog, turn.vertex.followsLetters);
    try {
      latches.holding(
          turn.vertex.tables,
          () -> {
            if (turn.runner.callsFunctions()) {
              watched.watch(turn.runner, step, place -> setHanging(turn.slot, place));
            } else {
              step.run();
            }
            return true;
          });
      locked(() -> turn.slot.refusal = null);
    } catch (RuntimeException | Error cause) {
      locked(
          () -> {
            if (turn.slot.runner == turn.runner) {
              fail(turn.vertex, turn.slot, cause);
            }
          });
    }
    locked(
        () -> {
          turn.slot.stepping = false;
          turn.slot.hanging = null;
          if (turn.runner.callsFunctions()) {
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

  private @Nullable Turn awaitTurn() {
    lock.lock();
    try {
      while (!closed) {
        Turn turn = nextTurn();
        if (turn != null) {
          return turn;
        }
        work.awaitUninterruptibly();
      }
      return null;
    } finally {
      lock.unlock();
    }
  }

  /** Starts a step of the query that has waited longest among those that can go on. */
  private @Nullable Turn nextTurn() {
    long written = store.lastCommit();
    List<QueryGraph.Vertex> ordered = graph.ordered();
    long[] unfinished = new long[ordered.size()];
    for (QueryGraph.Vertex vertex : ordered) {
      boolean hangs = slot(vertex).hanging != null;
      unfinished[vertex.rank] = hangs ? InputCursor.NOTHING : pending(vertex);
      if (!hangs && isActive(vertex)) {
        vertex.upstream.forEach(
            feeder ->
                unfinished[vertex.rank] =
                    Math.min(unfinished[vertex.rank], unfinished[feeder.rank]));
      }
    }
    Turn best = null;
    for (QueryGraph.Vertex vertex : ordered) {
      Slot slot = slot(vertex);
      long limit =
          slot.runner == null || slot.stepping || slot.resting || slot.pending > written
              ? -1
              : limit(vertex, unfinished, written);
      if (slot.runner != null && limit >= slot.pending) {
        if (best != null) {
          work.signal();
        }
        if (best == null || slot.lastTurn < best.slot.lastTurn) {
          best = new Turn(vertex, slot, slot.runner, limit, catalog);
        }
      }
    }
    if (best != null) {
      best.slot.stepping = true;
      best.slot.lastTurn = ++turns;
    }
    return best;
  }

  /**
   * The last commit that a query may work on, given the earliest that each query, or any upstream
   * of it, has yet to finish.
   */
  private long limit(QueryGraph.Vertex vertex, long[] unfinished, long written) {
    long limit = written;
    for (QueryGraph.Vertex feeder : vertex.upstream) {
      limit = Math.min(limit, unfinished[feeder.rank] - 1);
    }
    for (QueryGraph.Vertex other : vertex.sharing) {
      if (slot(other).hanging != null && !Collections.disjoint(other.tables, vertex.tables)) {
        return -1;
      }
      limit = Math.min(limit, unfinished[other.rank] - (other.rank < vertex.rank ? 1 : 0));
    }
    for (Hold hold : holds) {
      limit = Math.min(limit, hold.limit(vertex));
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
