package sluice.engine.aggregate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.Lists;
import sluice.values.codec.KeyCodec;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.SortKey;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * The keys and calls of one grouping: the expressions to evaluate for each row, and accumulators
 * that take batches of their values.
 *
 * <p>A call skips the rows in which its <em>gate</em> column is NULL. {@code FILTER} makes a call's
 * inputs NULL where it does not hold, so most calls need no gate but their argument.
 */
public final class Aggregation {

  /** Makes the accumulators of one call. */
  interface Factory {
    Accumulator create(boolean retractable, @Nullable Overflow overflow);
  }

  private final List<Expr> inputs;
  private final List<Integer> gates = new ArrayList<>();
  private final List<Factory> factories = new ArrayList<>();

  public Aggregation(List<Expr> keys, List<AggregateCall> calls) {
    inputs = new ArrayList<>(keys);
    for (AggregateCall call : calls) {
      factories.add(factory(call));
    }
  }

  /** Whether a call's state has a fixed size, however many rows it takes. */
  public static boolean isCompact(AggregateCall call) {
    AggregateFunction function = AggregateFunction.of(call);
    return !function.collects()
        && !function.picksEnd()
        && call.order().isEmpty()
        && (!call.distinct() || function.ignoresRepeats());
  }

  /** Whether a call's result is the same in whatever order its rows arrive. */
  public static boolean ignoresArrival(AggregateCall call) {
    return !picksByArrival(call)
        && (isCompact(call) || call.distinct() || OrderStatistics.sortsValues(call));
  }

  /** Whether a call gives the first or last value to arrive, which merging groups would lose. */
  public static boolean picksByArrival(AggregateCall call) {
    return AggregateFunction.of(call).picksEnd() && call.order().isEmpty();
  }

  /** The keys, then all that the calls need. */
  public List<Expr> inputs() {
    return Collections.unmodifiableList(inputs);
  }

  /** The input column in which NULL makes a call skip the row: for most, the first argument. */
  public int gate(int call) {
    return gates.get(call);
  }

  /**
   * A new accumulator for each call, with all of its values in memory. Those that retract have
   * stored forms of their own.
   */
  public Accumulator[] accumulators(boolean retractable) {
    return accumulators(retractable, null);
  }

  /** The same, but given an overflow, the values of large groups lie there. */
  public Accumulator[] accumulators(boolean retractable, @Nullable Overflow overflow) {
    return factories.stream()
        .map(factory -> factory.create(retractable, overflow))
        .toArray(Accumulator[]::new);
  }

  /** Whether some call holds on to values, and so has use for an {@link Overflow}. */
  public boolean holdsValues(boolean retractable) {
    return Stream.of(accumulators(retractable)).anyMatch(HoldingAccumulator.class::isInstance);
  }

  private Factory factory(AggregateCall call) {
    AggregateFunction function = AggregateFunction.of(call);
    List<Expr> arguments = call.arguments();
    int gate;
    if (arguments.isEmpty() || function.keepsNulls()) {
      gate = call.filter().equals(Expr.TRUE) ? GatedAccumulator.NO_GATE : input(call, Expr.TRUE);
    } else {
      gate = input(call, arguments.get(0));
    }
    gates.add(gate);
    if (arguments.isEmpty()) {
      return (retractable, overflow) -> new Count(gate);
    }
    if (OrderStatistics.standsIn(call)) {
      return holder(gate, call, arguments.subList(0, 1), call.order())
          .picking(new OrderStatistics(call));
    }
    if (function.picksEnd()) {
      return endValue(gate, call, function.picksLast());
    }
    if (function == AggregateFunction.KEY_SPELLING) {
      return (retractable, overflow) -> new KeySpellings(gate);
    }
    SqlType type = arguments.get(0).type();
    if (function == AggregateFunction.MIN || function == AggregateFunction.MAX) {
      SortKey order = new SortKey(arguments.get(0), function == AggregateFunction.MAX, false);
      Factory first =
          holder(gate, call, arguments, List.of(order))
              .first((row, into) -> Extreme.append(type, row.column(0), into));
      return (retractable, overflow) ->
          retractable ? first.create(true, overflow) : running(function, type, gate, false);
    }
    if (call.distinct() && !function.ignoresRepeats()) {
      return distinct(gate, call, function, type);
    }
    if (function.collects()) {
      return holder(gate, call, collected(call, function), call.order())
          .listing(Folds.collecting(function, call.arguments().get(0)));
    }
    // The order of the rows decides how a float sum is rounded.
    if (!call.order().isEmpty() && (type.kind() == Kind.REAL || type.kind() == Kind.DOUBLE)) {
      return holder(gate, call, arguments, call.order())
          .listing(Folds.through(() -> running(function, type, 0, false)));
    }
    return (retractable, overflow) -> running(function, type, gate, retractable);
  }

  /** If rows can be retracted, any of them may become the first or last, so all are held. */
  private Factory endValue(int gate, AggregateCall call, boolean last) {
    Holder holder = holder(gate, call, call.arguments(), call.order());
    Factory holding;
    if (call.order().isEmpty()) {
      holding =
          holder.listing(
              (rows, into) -> into.appendFrom(rows.column(0), last ? rows.size() - 1 : 0));
    } else {
      List<SortKey> order =
          call.order().stream()
              .map(
                  key ->
                      new SortKey(key.value(), key.descending() != last, key.nullsFirst() != last))
              .toList();
      holding =
          holder(gate, call, call.arguments(), order)
              .first((row, into) -> into.appendFrom(row.column(0), 0));
    }
    return (retractable, overflow) ->
        retractable ? holding.create(true, overflow) : new EndValue(gate, holder.held(), last);
  }

  private Factory distinct(int gate, AggregateCall call, AggregateFunction function, SqlType type) {
    List<SortKey> own =
        call.arguments().stream().map(value -> new SortKey(value, false, false)).toList();
    if (function == AggregateFunction.COUNT && type.isLong() && KeyCodec.isExact(type)) {
      return holder(gate, call, call.arguments(), own).countingLongs();
    }
    Holder holder = holder(gate, call, collected(call, function), Lists.concat(call.order(), own));
    if (function.collects()) {
      return holder.collectingDistinct(Folds.collecting(function, call.arguments().get(0)));
    }
    return function == AggregateFunction.COUNT
        ? holder.counting()
        : holder.summing(retractable -> running(function, type, 0, retractable));
  }

  private static List<Expr> collected(AggregateCall call, AggregateFunction function) {
    return function.makesJson() ? JsonFolds.arguments(call) : call.arguments();
  }

  /** An accumulator that keeps no rows. */
  private static Accumulator running(
      AggregateFunction function, SqlType type, int column, boolean retractable) {
    return switch (function) {
      case COUNT -> new Count(column);
      case BOOL_AND, BOOL_OR -> new BooleanCounts(column, function == AggregateFunction.BOOL_AND);
      case MIN, MAX -> Extreme.of(column, type, function == AggregateFunction.MAX);
      default ->
          switch (type.kind()) {
            case INTERVAL -> new IntervalSum(column, function == AggregateFunction.AVG);
            case REAL, DOUBLE ->
                retractable
                    ? new ExactFloatMoments(column, type, function)
                    : new FloatMoments(column, type, function);
            default ->
                type.isLong() && !function.isSpread()
                    ? new WholeSum(column, type, function == AggregateFunction.AVG)
                    : new DecimalMoments(column, type, function);
          };
    };
  }

  private Holder holder(int gate, AggregateCall call, List<Expr> values, List<SortKey> order) {
    List<Integer> valueColumns = values.stream().map(value -> input(call, value)).toList();
    List<Integer> keyColumns = order.stream().map(key -> input(call, key.value())).toList();
    return new Holder(
        gate, new HeldRows(Exprs.types(inputs), valueColumns, keyColumns, KeyCodec.sorting(order)));
  }

  /** The input column that holds the value where the call's filter is true, and else NULL. */
  private int input(AggregateCall call, Expr value) {
    Expr guarded =
        call.filter().equals(Expr.TRUE)
            ? value
            : new Expr.Special(
                Expr.Form.CASE,
                List.of(call.filter(), value, new Expr.Constant(value.type(), null)),
                value.type());
    if (!inputs.contains(guarded)) {
      inputs.add(guarded);
    }
    return inputs.indexOf(guarded);
  }
}
