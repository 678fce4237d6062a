package sluice.engine.aggregate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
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

  private interface Factory {
    Accumulator create(boolean retractable);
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
        && call.order().isEmpty()
        && (!call.distinct() || function.ignoresRepeats());
  }

  /** The keys, then all that the calls need. */
  public List<Expr> inputs() {
    return Collections.unmodifiableList(inputs);
  }

  /** The input column in which NULL makes a call skip the row: for most, the first argument. */
  public int gate(int call) {
    return gates.get(call);
  }

  /** A new accumulator for each call. The two kinds have stored forms of their own. */
  public Accumulator[] accumulators(boolean retractable) {
    return factories.stream()
        .map(factory -> factory.create(retractable))
        .toArray(Accumulator[]::new);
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
      return retractable -> new Count(gate);
    }
    SqlType type = arguments.get(0).type();
    if (function == AggregateFunction.MIN || function == AggregateFunction.MAX) {
      HeldRows rows =
          held(
              call,
              arguments,
              List.of(new SortKey(arguments.get(0), function == AggregateFunction.MAX, false)));
      return retractable ->
          retractable
              ? new CountedRows(
                  gate,
                  rows,
                  CountedRows.Use.FIRST,
                  (first, into) -> Extreme.append(type, first.column(0), into))
              : running(function, type, gate, false);
    }
    boolean distinct = call.distinct() && !function.ignoresRepeats();
    // The order of the rows decides how a float sum is rounded.
    boolean ordered =
        !call.order().isEmpty() && (type.kind() == Kind.REAL || type.kind() == Kind.DOUBLE);
    if (!distinct && !ordered && !function.collects()) {
      return retractable -> running(function, type, gate, retractable);
    }
    if (function == AggregateFunction.COUNT && type.isLong() && KeyCodec.isExact(type)) {
      return retractable -> new DistinctLongs(gate);
    }
    List<Expr> values = function.makesJson() ? JsonFolds.arguments(call) : arguments;
    Fold fold =
        function.collects()
            ? Folds.collecting(function, arguments.get(0))
            : Folds.through(() -> running(function, type, 0, false));
    if (!distinct) {
      HeldRows rows = held(call, values, call.order());
      return retractable -> new ListedRows(gate, rows, fold);
    }
    List<SortKey> order = new ArrayList<>(call.order());
    arguments.forEach(argument -> order.add(new SortKey(argument, false, false)));
    HeldRows rows = held(call, values, order);
    CountedRows.Use use =
        function == AggregateFunction.COUNT ? CountedRows.Use.COUNT : CountedRows.Use.ALL;
    return retractable -> new CountedRows(gate, rows, use, fold);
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

  private HeldRows held(AggregateCall call, List<Expr> values, List<SortKey> order) {
    List<Integer> valueColumns = values.stream().map(value -> input(call, value)).toList();
    List<Integer> keyColumns = order.stream().map(key -> input(call, key.value())).toList();
    return new HeldRows(Exprs.types(inputs), valueColumns, keyColumns, KeyCodec.sorting(order));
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
