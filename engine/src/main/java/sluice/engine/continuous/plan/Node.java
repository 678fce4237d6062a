package sluice.engine.continuous.plan;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Plan;
import sluice.values.plan.SortKey;
import sluice.values.plan.WindowSpec;
import sluice.values.stored.Stored;
import sluice.values.type.Field;

/** An operator in a {@link Dataflow}. Its state is partitioned by its keys, or by its partition. */
public sealed interface Node {
  /** Merging holds the best rows of every partition that a batch touches. */
  int MOST_MERGED_RANKS = 32;

  List<Field> fields();

  List<Node> inputs();

  /** The side outputs that leave here. */
  default List<Dataflow.Side> sides() {
    return List.of();
  }

  /** Whether it can make one version of a row for a whole batch, in place of one for each event. */
  default boolean mergesVersions() {
    return this instanceof GroupAggregate aggregate && aggregate.closing() == null
        || this instanceof TopN top
            && top.closing() == null
            && top.duplicate() == null
            && top.offset() + top.limit() <= MOST_MERGED_RANKS;
  }

  default void walk(Consumer<Node> visitor) {
    visitor.accept(this);
    inputs().forEach(input -> input.walk(visitor));
  }

  /** An operator with one input. */
  sealed interface Unary extends Node {
    Node input();

    @Override
    default List<Node> inputs() {
      return List.of(input());
    }
  }

  /**
   * The window that an operator's rows belong to, which bounds its state.
   *
   * @param end the input column that holds the window's end
   * @param early whether results show before the window fires
   * @param lateness how long after firing the window still takes rows
   */
  record Closing(int end, boolean early, long lateness) {}

  /** The rows of an input that its clauses and its {@code WHERE} let through. */
  record Source(int input, List<Field> fields) implements Node {
    @Override
    public List<Node> inputs() {
      return List.of();
    }
  }

  /** A filter and projections. */
  record Calc(Node input, Expr condition, List<Expr> values, List<Field> fields) implements Unary {}

  /** {@code UNION ALL}. */
  record Union(List<Node> inputs, List<Field> fields) implements Node {}

  /**
   * Set-returning functions; the input of {@code functions} is only a placeholder.
   *
   * @param atomic whether a row fails as a whole when one of its elements does. Without it, the
   *     state that follows may hold the other elements, which a retraction must then reach.
   */
  record Expand(
      Node input,
      Plan.Expand functions,
      @Stored.Default("false") boolean atomic,
      List<Field> fields)
      implements Unary {}

  /** Adds the bounds of each window that is still open for a row. */
  record Windows(Node input, int time, WindowSpec spec, long lateness, List<Field> fields)
      implements Unary {}

  /**
   * Holds the watermark back to the start of the earliest window that has yet to fire, which makes
   * the starts of the rows' windows event time.
   */
  record WindowStarts(Node input, WindowSpec spec) implements Unary {
    @Override
    public List<Field> fields() {
      return input.fields();
    }
  }

  /**
   * Adds the bounds of a row's session, once it has closed or, if {@code early}, whenever they
   * change.
   */
  record Sessions(
      Node input, int time, long gap, List<Expr> partition, boolean early, List<Field> fields)
      implements Unary {}

  /**
   * Aggregates each window once, as it fires: keys, aggregates, the window's start if there is a
   * spec, and its end. Without a spec, the time column already holds the window's end.
   */
  record WindowAggregate(
      Node input,
      int time,
      @Nullable WindowSpec spec,
      List<Expr> keys,
      List<AggregateCall> calls,
      List<Field> fields)
      implements Unary {}

  /**
   * Aggregates each session: the partition, the aggregates, and its start and end. If {@code
   * early}, each row makes a new version.
   */
  record SessionAggregate(
      Node input,
      int time,
      long gap,
      List<Expr> partition,
      List<AggregateCall> calls,
      boolean early,
      List<Field> fields)
      implements Unary {}

  /** Aggregates with a new version for each change: keys, then aggregates. */
  record GroupAggregate(
      Node input,
      List<Expr> keys,
      List<AggregateCall> calls,
      boolean retractable,
      @Nullable Closing closing,
      List<Field> fields)
      implements Unary {}

  /**
   * Holds rows until the watermark has passed them, and hands them on in order of event time, then
   * of {@code ties}.
   */
  record TimeOrder(Node input, int time, List<SortKey> ties) implements Unary {
    @Override
    public List<Field> fields() {
      return input.fields();
    }
  }

  /** Keeps the first rows of each key, and adds their number. */
  record Deduplicate(
      Node input,
      List<Expr> keys,
      long limit,
      @Nullable Closing closing,
      Dataflow.@Nullable Side duplicate,
      List<Field> fields)
      implements Unary {
    @Override
    public List<Dataflow.Side> sides() {
      return Stream.ofNullable(duplicate).toList();
    }
  }

  /**
   * Keeps the best rows of each partition, and adds their rank; unless {@code ranked}, nothing
   * reads it and it is 0.
   */
  record TopN(
      Node input,
      List<Expr> partition,
      List<SortKey> order,
      long offset,
      long limit,
      boolean retractable,
      boolean ranked,
      @Nullable Closing closing,
      Dataflow.@Nullable Side duplicate,
      List<Field> fields)
      implements Unary {
    @Override
    public List<Dataflow.Side> sides() {
      return Stream.ofNullable(duplicate).toList();
    }
  }

  /**
   * Adds aggregates over the rows from {@code from} (or, if it is -1, all) to {@code to} places
   * before each row.
   */
  record RowsOver(
      Node input,
      List<Expr> partition,
      List<AggregateCall> calls,
      long from,
      long to,
      List<Field> fields)
      implements Unary {}

  /**
   * Adds aggregates over the rows from {@code span} before each row's time (or, if it is -1, all)
   * up to its peers.
   */
  record RangeOver(
      Node input,
      int time,
      List<SortKey> ties,
      List<Expr> partition,
      List<AggregateCall> calls,
      long span,
      List<Field> fields)
      implements Unary {}

  /** Adds a value from the row that came {@code distance} places before, or else the fallback. */
  record Lag(
      Node input,
      List<Expr> partition,
      Expr value,
      long distance,
      Expr fallback,
      List<Field> fields)
      implements Unary {}

  /**
   * Nets out the versions of a result in a query that runs once, so that only the final rows go on.
   */
  record Settle(Node input) implements Unary {
    @Override
    public List<Field> fields() {
      return input.fields();
    }
  }

  /**
   * One input of a process function.
   *
   * @param columns those that the function may read
   * @param time the event-time column, or -1
   * @param timed whether it has a watermark
   */
  record Argument(Node input, List<Integer> columns, List<Expr> keys, int time, boolean timed) {}

  /**
   * A user's process function.
   *
   * @param sort which of the API's classes it extends
   * @param windows whether it takes whole windows, whose bounds are its input's last two columns
   * @param everyMove whether it sees each move of the watermark, at any batch size
   * @param sides the clauses that take its tags
   */
  record Process(
      JavaFunction function,
      String sort,
      List<Argument> arguments,
      boolean windows,
      boolean everyMove,
      List<Dataflow.Side> sides,
      List<Field> fields)
      implements Node {
    @Override
    public List<Node> inputs() {
      return arguments.stream().map(Argument::input).toList();
    }
  }

  /** One input of a join, with its equality keys and its {@code unmatched} clause. */
  record JoinSide(Node input, List<Expr> keys, Dataflow.@Nullable Side unmatched) {}

  /** A join; the condition is what remains besides the keys and the timing. */
  record Join(
      JoinSide left,
      JoinSide right,
      Plan.JoinKind kind,
      Expr condition,
      Timing timing,
      List<Field> fields)
      implements Node {
    @Override
    public List<Node> inputs() {
      return List.of(left.input(), right.input());
    }

    @Override
    public List<Dataflow.Side> sides() {
      return Stream.concat(
              Stream.ofNullable(left.unmatched()), Stream.ofNullable(right.unmatched()))
          .toList();
    }
  }

  /** How time bounds a join. */
  sealed interface Timing {}

  /** Not at all: the result follows changes on both sides, which may or may not retract rows. */
  record Unbounded(boolean leftRetracts, boolean rightRetracts) implements Timing {}

  /** Each left row sees the right side as it is at that commit. */
  record Lookup() implements Timing {}

  /**
   * The right time minus the left time lies between {@code lower} and {@code upper}. A window join
   * has both at 0, on the windows' ends.
   *
   * @param grace a row expires when the other watermark is this far past the end of its range
   * @param leftLag how far the output's watermark stays behind the left input's; {@code rightLag}
   *     likewise
   */
  record Within(
      int leftTime, int rightTime, long lower, long upper, long grace, long leftLag, long rightLag)
      implements Timing {}

  /** Each left row meets the latest right row at or, if {@code strict}, before its time. */
  record AsOf(int leftTime, int rightTime, boolean strict) implements Timing {}
}
