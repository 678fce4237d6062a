package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.concurrent.Threads;
import sluice.engine.continuous.Pipeline;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.state.OperatorStates;
import sluice.engine.plugin.FunctionCalls;
import sluice.engine.plugin.Plugins;
import sluice.storage.Commit;
import sluice.storage.Stamp;
import sluice.storage.Store;
import sluice.values.changelog.Timeline;
import sluice.values.memory.Budget;
import sluice.values.plan.JavaFunction;

/**
 * One query's operators and cursors. One thread at a time uses it, and after a step that fails it
 * is thrown away.
 */
final class QueryRunner {
  /** A step ends after this long, so that queries take turns and a crash loses little work. */
  private static final long STEP_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /**
   * A step whose state is costly to save runs for up to this long, so that saving stays a small
   * part of it.
   */
  private static final long LONGEST_STEP_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final int WORK_PER_SAVE = 10;
  private static final long STEP_BYTES = Math.min(32 << 20, Budget.BUFFER / 2);

  private final Store store;
  private final QueryDefinition query;
  private final StateBudget budget;
  private final Threads threads;
  private final List<InputCursor> cursors = new ArrayList<>();
  private final StepOutputs outputs;
  private final boolean callsFunctions;
  private final Alarm alarm;
  private @Nullable Progress initial;
  private @Nullable Live live;
  private long stepNanos = STEP_NANOS;

  private record Live(OperatorContext context, Pipeline pipeline) {}

  /** Reads nothing yet: the first step does. */
  QueryRunner(
      Store store,
      QueryDefinition query,
      Threads threads,
      StateBudget budget,
      int batchRows,
      Plugins plugins) {
    this.store = store;
    this.query = query;
    this.budget = budget;
    this.threads = threads;
    outputs =
        new StepOutputs(store, query, batchRows, budget.cacheGrowth(), new FunctionCalls(plugins));
    callsFunctions = !JavaFunction.calledBy(query).isEmpty();
    alarm = new Alarm(store);
  }

  boolean callsFunctions() {
    return callsFunctions;
  }

  FunctionCalls calls() {
    return outputs.functions();
  }

  /** The time of the clock at which it needs a commit. */
  long alarmTime() {
    return alarm.time();
  }

  /**
   * A lower bound on the earliest commit that the query has yet to finish, from memory alone;
   * {@link InputCursor#NOTHING} if there is none.
   */
  long pendingAtLeast() {
    // Functions are opened at once, which finds their timers, and a jar that is missing.
    if (initial == null || live == null && (callsFunctions || !initial.started())) {
      return 0;
    }
    long pending = alarm.nextCommit();
    for (InputCursor cursor : cursors) {
      pending = Math.min(pending, cursor.nextCommitAtLeast());
    }
    return pending;
  }

  /**
   * Works on the commits up to a limit, for a bounded time, and commits what it did, if anything.
   */
  void step(long limit, Catalog catalog, boolean hidesLetters) {
    Progress stored = load();
    cursors.forEach(InputCursor::nextCommit);
    if (pendingAtLeast() > limit) {
      return;
    }
    long deadline = threads.nanoTime() + stepNanos;
    budget.beginStep(query.id());
    try (Commit commit = store.begin()) {
      outputs.begin(new StepOutputs.Step(commit, catalog, hidesLetters));
      Live running = live != null ? live : start(stored, catalog);
      live = running;
      OperatorStates states = running.context.states();
      long rings = alarm.nextCommit();
      for (InputCursor input = nextInput();
          input.nextCommit() <= Math.min(limit, rings);
          input = nextInput()) {
        long fed = input.nextCommit();
        input.feed(running.pipeline, outputs);
        endCommit(running, fed);
        threads.yieldPoint();
        if (calls().isAbandoned()) {
          return;
        }
        if (budget.isOver(query.id(), states.bytes())
            || threads.nanoTime() > deadline
            || outputs.bytes() > STEP_BYTES) {
          break;
        }
      }
      if (rings <= limit && rings < nextInput().nextCommit()) {
        ring(running.pipeline, alarm.take());
        endCommit(running, rings);
      }
      long stopped = threads.nanoTime();
      outputs.finish();
      states.save();
      OperatorContext context = running.context;
      new Progress(
              true,
              context.sequence().last(),
              context.deadlines().nextEventTime(),
              cursors.stream().map(InputCursor::position).toList(),
              context.ledger())
          .write(commit, query.id());
      long nextAlarm = context.deadlines().nextClockTime();
      calls().commit(commit::apply);
      alarm.set(nextAlarm);
      stepNanos =
          Math.max(
              STEP_NANOS,
              Math.min(LONGEST_STEP_NANOS, WORK_PER_SAVE * (threads.nanoTime() - stopped)));
      budget.endStep(query.id(), states);
    } finally {
      cursors.forEach(InputCursor::endStep);
    }
  }

  /** Tells the operators that wait for it if a commit has no more rows for any input. */
  private void endCommit(Live running, long commit) {
    if (running.context.deadlines().awaitsEndOfCommit() && nextInput().nextCommit() != commit) {
      for (int input = 0; input < cursors.size(); input++) {
        running.pipeline.endCommit(input, cursors.get(input).position().watermark());
      }
    }
  }

  /** Shows every operator the time of a commit. */
  private void ring(Pipeline pipeline, Stamp stamp) {
    outputs.causedBy(stamp);
    for (int input = 0; input < cursors.size(); input++) {
      pipeline.advance(
          input, Timeline.still(cursors.get(input).position().watermark()), stamp.time());
    }
  }

  private Progress load() {
    if (initial == null) {
      initial = requireNonNull(Progress.read(store.latest(), query.id()));
      for (Progress.Position position : initial.inputs()) {
        cursors.add(
            new InputCursor(store, query, cursors.size(), position, new BatchSizer(threads)));
      }
    }
    return initial;
  }

  private Live start(Progress stored, Catalog catalog) {
    cursors.forEach(cursor -> cursor.chooseBlocks(cursors, catalog));
    JavaFunction.calledBy(query).forEach(calls()::load);
    OperatorContext context =
        OperatorContext.of(query.plan(), outputs, stored.ledger(), stored.sequence());
    Pipeline pipeline = new Pipeline(context);
    // A query that starts at the latest rows begins behind the watermark, which its outputs then
    // take on.
    for (int input = 0; input < cursors.size(); input++) {
      pipeline.resume(input, cursors.get(input).position().watermark(), query.created());
    }
    return new Live(context, pipeline);
  }

  private InputCursor nextInput() {
    InputCursor first = cursors.get(0);
    for (int i = 1; i < cursors.size(); i++) {
      if (cursors.get(i).comesBefore(first)) {
        first = cursors.get(i);
      }
    }
    for (InputCursor other : cursors) {
      first = other.trails(first) ? other : first;
    }
    return first;
  }
}
