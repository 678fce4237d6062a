package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.Condition;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.concurrent.Latches;
import sluice.database.concurrent.Monitor;
import sluice.database.concurrent.Threads;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.storage.Store;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/**
 * Decides which query may work on which commits, and runs the steps on threads.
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
 *
 * <p><b>Threads.</b> {@link Schedule} says which queries may step, and {@link RunningSteps} whether
 * there is room. A worker takes steps for as long as it finds any, and calls a further worker when
 * it leaves one behind. At most one worker is <i>searching</i>, which means that it has been called
 * and has no step yet. One lock guards all this, and nothing under it touches the disk.
 */
public final class Scheduler implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Scheduler.class);

  private final Store store;
  private final Latches latches;
  private final Threads threads;
  private final StateBudget budget;
  private final int batchRows;
  private final WatchedSteps watched;
  private final Monitor monitor;
  private final Condition work;
  private final Condition progress;
  private final Schedule schedule;
  private final RunningSteps running;
  private Catalog catalog;
  private long stepsStarted;
  private boolean searching;
  private boolean closed;

  public Scheduler(
      Store store,
      CatalogStore catalogs,
      Latches latches,
      Threads threads,
      long stateBytes,
      int batchRows,
      Duration patience) {
    this.store = store;
    this.latches = latches;
    this.threads = threads;
    this.batchRows = batchRows;
    watched = new WatchedSteps(patience);
    budget = new StateBudget(stateBytes);
    monitor = new Monitor(threads);
    work = monitor.newCondition();
    progress = monitor.newCondition();
    running = new RunningSteps(threads.cores());
    catalog = catalogs.current();
    schedule = new Schedule(new QueryGraph(catalog));
    catalogs.listen(this::install);
  }

  /** Says that a client's commit has been written. */
  public void wake() {
    if (!schedule.graph().ordered().isEmpty()) {
      monitor.run(this::callWorker);
    }
  }

  /** Whether a query on this server writes the relation. */
  public boolean feeds(long relation) {
    return !schedule.graph().writers(relation).isEmpty();
  }

  public @Nullable Trouble trouble(long query) {
    return monitor.<@Nullable Trouble>get(
        () -> {
          Slot slot = schedule.slots().get(query);
          return slot == null ? null : slot.trouble();
        });
  }

  /** Whether the disk has refused a query's last step. */
  public boolean isRefused(long query) {
    return monitor.get(
        () ->
            Optional.ofNullable(schedule.slots().get(query)).map(slot -> slot.refusal).isPresent());
  }

  /** Whether a query waits for a time of the clock that is after one time and not after another. */
  public boolean hasAlarm(long after, long upTo) {
    return monitor.get(
        () ->
            schedule.slots().values().stream()
                .map(slot -> slot.runner)
                .filter(Objects::nonNull)
                .anyMatch(runner -> runner.alarmTime() > after && runner.alarmTime() <= upTo));
  }

  /**
   * Lets the queries that are backing off try again. It is called regularly, and so also replaces a
   * worker that an {@link Error} has ended.
   */
  public void resume() {
    monitor.run(() -> schedule.slots().values().forEach(slot -> slot.backingOff = false));
    wake();
  }

  /** Lets a query that an internal error stopped try again from its last step. */
  public void retry(long query) {
    monitor.run(
        () -> {
          Slot slot = schedule.slots().get(query);
          if (slot != null) {
            slot.failure = null;
            callWorker();
          }
        });
  }

  /**
   * Puts a barrier after the last commit, for the queries that write some relations and for further
   * ones. Only the former are waited for if they hang.
   */
  public Barrier barrier(Collection<Long> relations, Predicate<QueryDefinition> further) {
    Barrier barrier = new Barrier(this, schedule, monitor, store, threads, relations, further);
    monitor.run(barrier::begin);
    return barrier;
  }

  /** Waits until the queries that write some relations have finished every commit so far. */
  public void awaitWriters(Collection<Long> relations, Environment environment) {
    boolean letters = relations.contains(DeadLetters.STREAM.id());
    try (Barrier barrier = barrier(relations, query -> letters)) {
      barrier.pass(0, environment, Long.MAX_VALUE, queries -> {});
      barrier.requireDisk();
    }
  }

  /**
   * Runs an action while some queries stand at their last committed step. A step in hand is
   * abandoned and not waited for, unless it is already being committed. The caller is changing the
   * catalog; a query that is still meant to run afterwards takes the step again.
   */
  public void whileStopped(Collection<Long> queries, Runnable action) {
    List<Slot> slots =
        monitor.get(
            () -> queries.stream().map(id -> requireNonNull(schedule.slots().get(id))).toList());
    try {
      for (Slot slot : slots) {
        stop(slot);
      }
      action.run();
    } finally {
      monitor.run(() -> slots.forEach(slot -> slot.stopped = false));
      wake();
    }
  }

  /** Lets the steps in hand finish, except those that call users' functions. */
  @Override
  public void close() {
    List<Step> steps =
        monitor.get(
            () -> {
              closed = true;
              work.signalAll();
              progress.signalAll();
              return running.all();
            });
    steps.stream().filter(step -> step.runner.callsFunctions()).forEach(step -> stop(step.slot));
    monitor.run(
        () -> {
          while (!running.all().isEmpty()) {
            monitor.awaitBriefly(progress);
          }
          schedule.slots().forEach(this::retire);
        });
    watched.close();
  }

  /** Waits, with the lock let go, until a step has ended or a short time has passed. */
  void awaitProgress() {
    if (closed) {
      throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
    }
    monitor.awaitBriefly(progress);
  }

  /** Makes sure that a worker will look at the schedule. The caller holds the lock. */
  void callWorker() {
    if (searching) {
      work.signal();
    } else if (!closed) {
      try {
        threads.start(this::work);
        searching = true;
      } catch (OutOfMemoryError noThread) {
        // The caller has committed and must not fail. The next call tries again.
      }
    }
  }

  /** A query that the new catalog drops or pauses has been {@link #whileStopped stopped}. */
  private void install(Catalog next) {
    QueryGraph graph = new QueryGraph(next);
    monitor.run(
        () -> {
          catalog = next;
          schedule.install(next, graph, this::retire);
          progress.signalAll();
        });
    wake();
  }

  private void stop(Slot slot) {
    Step step =
        monitor.<@Nullable Step>get(
            () -> {
              slot.stopped = true;
              if (slot.step != null) {
                slot.step.abandoned = true;
              }
              return slot.step;
            });
    if (step != null) {
      // This waits for a commit that is under way, so the lock must be free.
      step.runner.calls().abandon();
      step.latch.close();
      monitor.run(
          () -> {
            slot.step = null;
            retire(step.vertex.query.id(), slot);
          });
    }
  }

  private void work() {
    for (Step step = awaitStep(true); step != null; step = awaitStep(false)) {
      Throwable failure = null;
      try {
        take(step);
      } catch (RuntimeException | Error cause) {
        failure = cause;
      }
      if (finish(step, failure) && failure != null) {
        log(step.vertex.query, failure);
      }
    }
  }

  /**
   * The next step, or null if this worker is not needed. If steps lack only room, one worker stays
   * to search, because room also comes free when a running step becomes overdue.
   */
  private @Nullable Step awaitStep(boolean called) {
    return monitor.<@Nullable Step>get(
        () -> {
          searching &= !called;
          while (!closed) {
            List<Schedule.Candidate> candidates = schedule.candidates(store.lastCommit());
            Step step = startOneOf(candidates);
            if (step != null || candidates.isEmpty() || searching) {
              return step;
            }
            searching = true;
            try {
              monitor.awaitBriefly(work);
            } finally {
              searching = false;
            }
          }
          return null;
        });
  }

  /** Starts a step of the query that has waited longest among those for which there is room. */
  private @Nullable Step startOneOf(List<Schedule.Candidate> candidates) {
    long nanos = threads.nanoTime();
    boolean roomForSlow = running.hasRoom(true, nanos);
    boolean roomForQuick = running.hasRoom(false, nanos);
    Schedule.Candidate best = null;
    int fitting = 0;
    for (Schedule.Candidate candidate : candidates) {
      if (candidate.slot().slow ? roomForSlow : roomForQuick) {
        fitting++;
        best = best == null || candidate.slot().lastStep < best.slot().lastStep ? candidate : best;
      }
    }
    if (best == null) {
      return null;
    }
    if (fitting > 1 || candidates.size() > 1 && !searching) {
      callWorker();
    }
    Slot slot = best.slot();
    QueryGraph.Vertex vertex = best.vertex();
    slot.lastStep = ++stepsStarted;
    if (slot.runner == null) {
      slot.runner =
          new QueryRunner(
              store, vertex.query, threads, budget, batchRows, catalog.functions().plugins());
    }
    Step step =
        new Step(
            vertex, slot, best.limit(), catalog, latches.request(vertex.tables, List.of()), nanos);
    running.add(step);
    slot.step = step;
    return step;
  }

  private void take(Step step) {
    step.latch.await(() -> false);
    Runnable body = () -> step.runner.step(step.limit, step.catalog, step.vertex.followsLetters);
    if (step.runner.callsFunctions()) {
      watched.watch(step.runner, body, place -> setHanging(step, place));
    } else {
      body.run();
    }
  }

  private void setHanging(Step step, @Nullable String place) {
    monitor.run(
        () -> {
          step.hanging = place;
          callWorker();
          progress.signalAll();
        });
  }

  /**
   * Returns whether the step has failed, and that should be logged. A query whose step is never
   * ended would stand still for good, so this waits out a heap that others have filled.
   */
  private boolean finish(Step step, @Nullable Throwable failure) {
    while (true) {
      try {
        step.latch.close();
        return monitor.get(() -> end(step, failure));
      } catch (OutOfMemoryError full) {
        Thread.yield();
      }
    }
  }

  private boolean end(Step step, @Nullable Throwable failure) {
    running.remove(step);
    progress.signalAll();
    if (step.abandoned) {
      budget.release(step.vertex.query.id());
      return false;
    }
    Slot slot = step.slot;
    boolean news = false;
    if (failure == null) {
      slot.succeed();
    } else {
      retire(step.vertex.query.id(), slot);
      news = slot.fail(failure);
    }
    slot.slow = threads.nanoTime() - step.startNanos > RunningSteps.QUICK_NANOS;
    slot.step = null;
    return news;
  }

  private static void log(QueryDefinition query, Throwable cause) {
    if (Slot.isRefusal(cause)) {
      LOG.warn("{} waits for the disk: {}", query.describe(), cause.getMessage());
    } else if (Slot.isMissingJar(cause)) {
      LOG.warn("{} is paused: {}", query.describe(), cause.getMessage());
    } else if (cause instanceof OutOfMemoryError) {
      LOG.error("a step of {} ran out of memory", query.describe(), cause);
    } else {
      LOG.error("{} has stopped", query.describe(), cause);
    }
  }

  private void retire(long query, Slot slot) {
    QueryRunner runner = slot.runner;
    slot.runner = null;
    budget.release(query);
    if (runner != null && runner.callsFunctions()) {
      watched.retire(runner);
    }
  }
}
