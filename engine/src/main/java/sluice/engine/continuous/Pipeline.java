package sluice.engine.continuous;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import sluice.engine.continuous.deduplicate.Deduplicator;
import sluice.engine.continuous.groupby.GroupAggregator;
import sluice.engine.continuous.groupby.OrderedSets;
import sluice.engine.continuous.join.StreamJoin;
import sluice.engine.continuous.orderby.TimeSorter;
import sluice.engine.continuous.over.EarlierValue;
import sluice.engine.continuous.over.RangeFrame;
import sluice.engine.continuous.over.RowsFrame;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.plan.StateIds;
import sluice.engine.continuous.plan.StateLayout;
import sluice.engine.continuous.process.RowProcessor;
import sluice.engine.continuous.process.WindowProcessor;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.LateRows;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Router;
import sluice.engine.continuous.select.Calculator;
import sluice.engine.continuous.select.Settler;
import sluice.engine.continuous.split.SplitOperator;
import sluice.engine.continuous.topn.TopRows;
import sluice.engine.continuous.union.UnionAll;
import sluice.engine.continuous.unnest.Expander;
import sluice.engine.continuous.window.SessionAggregator;
import sluice.engine.continuous.window.SessionAssigner;
import sluice.engine.continuous.window.WindowAggregator;
import sluice.engine.continuous.window.WindowAssigner;
import sluice.engine.continuous.window.WindowStarts;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.BatchBuilder;
import sluice.values.plan.Expr;
import sluice.values.type.Field;

/** The operators of one query, built from its plan and fed one batch at a time. */
public final class Pipeline {
  private final OperatorContext context;
  private final BiPredicate<Node, Operator> cut;
  private final Operator[] entries;
  private final List<Origin> origins = new ArrayList<>();
  private final StateIds ids;
  private final Map<Node, Node> standIns;

  /** The time of the commit that caused the last batch. */
  private long lastTime;

  public Pipeline(OperatorContext context) {
    this(context, context.plan().root(), output(context), (node, next) -> false);
  }

  /**
   * The operators from one node down, which feed {@code output}. It builds nothing at or beneath a
   * node for which {@code cut} is true; the caller feeds that node's next operator.
   */
  public Pipeline(
      OperatorContext context, Node top, Operator output, BiPredicate<Node, Operator> cut) {
    this.context = context;
    this.cut = cut;
    Dataflow plan = context.plan();
    ids = new StateIds(plan);
    standIns = OrderedSets.standIns(plan.root());
    entries = new Operator[plan.inputs().size()];
    for (Dataflow.Input input : plan.inputs()) {
      origins.add(new Origin(origins.size(), true, input.rows().fields()));
    }
    build(top, output);
  }

  /** What takes the rows of the plan's root: the clauses on the result, then the target. */
  public static Operator output(OperatorContext context) {
    Dataflow plan = context.plan();
    Operator output = context.outputs().target();
    return plan.results().isEmpty()
        ? output
        : new Router(context, plan.results(), Expr.TRUE, null, output);
  }

  /** The operator that takes the rows of an input. */
  public Operator entry(int input) {
    return entries[input];
  }

  /**
   * Tells a new pipeline where an input's watermark stands. Every input is told before any is fed.
   */
  public void resume(int input, long watermark, long now) {
    feed(input, noRows(input), Timeline.still(watermark), now, CurrentBatch.Purpose.RESTORE);
  }

  /** Says that a commit has no more rows. Every input is told, with its watermark as it stands. */
  public void endCommit(int input, long watermark) {
    feed(
        input,
        noRows(input),
        Timeline.still(watermark),
        lastTime,
        CurrentBatch.Purpose.END_OF_COMMIT);
  }

  /** Moves an input's watermark without rows. */
  public void advance(int input, Timeline time, long now) {
    feed(input, noRows(input), time, now);
  }

  private Changes noRows(int input) {
    return Changes.of(new BatchBuilder(Field.types(origins.get(input).fields())).build());
  }

  /**
   * As {@link #feed}, with one version of a result's row for the whole batch. The caller chooses
   * such batches by their rows alone, so that every run makes the same versions.
   */
  public void feedMerging(int input, Changes changes, Timeline time, long now) {
    feed(input, changes, time, now, CurrentBatch.Purpose.MERGED_EVENTS);
  }

  /** Runs a batch through to the host; {@code now} is the time of the commit that caused it. */
  public void feed(int input, Changes changes, Timeline time, long now) {
    feed(input, changes, time, now, CurrentBatch.Purpose.EVENTS);
  }

  private void feed(
      int input, Changes changes, Timeline time, long now, CurrentBatch.Purpose purpose) {
    int[] positions = new int[changes.rows().size()];
    BitSet retractions = changes.flags() == null ? null : new BitSet();
    for (int row = 0; row < positions.length; row++) {
      positions[row] = row > 0 && changes.continues(row) ? positions[row - 1] : row + 1;
      if (retractions != null && changes.retracts(row)) {
        retractions.set(row);
      }
    }
    Chunk chunk = Chunk.of(changes.rows(), positions, retractions, origins.get(input));
    lastTime = now;
    context.batch().begin(chunk.rows(), time, now, purpose);
    context.ledger().addRead(input, chunk.newRows());
    push(entries[input], chunk, time);
  }

  /** Runs the batch that has begun through an operator and all that follow it, and ends it. */
  public void push(Operator entry, Chunk chunk, Timeline time) {
    context.states().startBatch();
    entry.begin(time);
    if (chunk.size() > 0) {
      entry.accept(chunk);
    }
    entry.finish();
    context.outputs().finish();
    context.ledger().check();
    context.batch().end();
  }

  /** Builds from the root towards the inputs, left first. {@link StateIds} relies on this order. */
  private void build(Node node, Operator next) {

    if (cut.test(node, next)) {
      return;
    }
    if (node instanceof Node.Source source) {
      Dataflow.Input input = context.plan().inputs().get(source.input());
      LateRows late =
          input.lateness() == null ? null : new LateRows(input.time(), input.lateness());
      entries[source.input()] = new Router(context, input.routes(), input.where(), late, next);
      return;
    }
    int lanes = ids.lanes(node);
    IntFunction<Operator> inputs =
        context
            .states()
            .build(
                ids.take(node),
                lanes * StateLayout.of(node).stores(),
                () -> inLanes(lanes, standIns.getOrDefault(node, node), next));
    for (int i = 0; i < node.inputs().size(); i++) {
      build(node.inputs().get(i), inputs.apply(i));
    }
  }

  private IntFunction<Operator> inLanes(int lanes, Node node, Operator next) {
    return lanes == 1
        ? inputs(context, node, next)
        : new SplitOperator(context, node, lanes, (lane, out) -> inputs(lane, node, out), next)
            ::input;
  }

  /** Builds one operator, and returns its inputs by their numbers. */
  private static IntFunction<Operator> inputs(OperatorContext context, Node node, Operator next) {
    if (node instanceof Node.Union) {
      return new UnionAll(node.inputs().size(), next)::input;
    }
    if (node instanceof Node.Process process && !process.windows()) {
      return new RowProcessor(context, process, next)::input;
    }
    if (node instanceof Node.Join join) {
      StreamJoin operator = StreamJoin.of(context, join, next);
      return input -> input == 0 ? operator.left() : operator.right();
    }
    Operator only = operator(context, node, next);
    return input -> only;
  }

  private static Operator operator(OperatorContext context, Node node, Operator next) {
    if (node instanceof Node.Process process) {
      return new WindowProcessor(context, process, next);
    }
    if (node instanceof Node.Calc calc) {
      return new Calculator(context, calc, next);
    }
    if (node instanceof Node.Expand expand) {
      return new Expander(context, expand, next);
    }
    if (node instanceof Node.WindowStarts starts) {
      return new WindowStarts(starts.spec(), next);
    }
    if (node instanceof Node.Windows windows) {
      return new WindowAssigner(context, windows, next);
    }
    if (node instanceof Node.Sessions sessions) {
      return new SessionAssigner(context, sessions, next);
    }
    if (node instanceof Node.SessionAggregate aggregate) {
      return new SessionAggregator(context, aggregate, next);
    }
    if (node instanceof Node.WindowAggregate aggregate) {
      return new WindowAggregator(context, aggregate, next);
    }
    if (node instanceof Node.GroupAggregate aggregate) {
      return new GroupAggregator(context, aggregate, next);
    }
    if (node instanceof Node.TimeOrder order) {
      return new TimeSorter(context, order, next);
    }
    if (node instanceof Node.Deduplicate deduplicate) {
      return new Deduplicator(context, deduplicate, next);
    }
    if (node instanceof Node.TopN top) {
      return new TopRows(context, top, next);
    }
    if (node instanceof Node.RowsOver over) {
      return new RowsFrame(context, over, next);
    }
    if (node instanceof Node.RangeOver over) {
      return new RangeFrame(context, over, next);
    }
    if (node instanceof Node.Lag lag) {
      return new EarlierValue(context, lag, next);
    }
    return new Settler(context, (Node.Settle) node, next);
  }
}
