package sluice.engine.aggregate;

import static java.util.Objects.requireNonNull;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import sluice.values.Lists;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.expression.Constants;
import sluice.values.function.ordered.OrderedSetFunctions;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.type.SqlType;

/**
 * An aggregate that picks percentiles and the mode from a group's values, and gives an array with
 * one element for each pick.
 *
 * <p>The binder writes {@code percentile_disc(f) WITHIN GROUP (ORDER BY x)} as a function of {@code
 * array_agg(x ORDER BY x)}, and plans are stored so. This call stands in for that one while the
 * query runs, and reads the same state.
 */
public final class OrderStatistics {
  private static final String FUNCTION = "order statistics";
  private static final String MODE = "_mode";
  private static final String CONTINUOUS = "_percentile_cont";
  private static final String DISCRETE = "_percentile_disc";

  private final SqlType type;
  private final List<Expr.Call> picks;
  private final List<@Nullable Double> fractions = new ArrayList<>();

  /** Where the values are read from. */
  interface Source {
    /** The values in order. A pick asks for about the same places each time. */
    List<@Nullable Object> sorted(int pick);

    @Nullable Object mode(Expr.Call pick);
  }

  OrderStatistics(AggregateCall call) {
    type = call.type();
    picks = call.arguments().stream().skip(1).map(Expr.Call.class::cast).toList();
    for (Expr.Call pick : picks) {
      fractions.add(
          isMode(pick) ? null : (Double) Constants.value((Expr.Constant) pick.operands().get(0)));
    }
  }

  /** Whether a call gives a group's values in their own order. */
  public static boolean sortsValues(AggregateCall call) {
    return call.function().equals("array_agg")
        && !call.distinct()
        && call.order().size() == 1
        && call.order().get(0).value().equals(call.arguments().get(0));
  }

  /** Whether a function takes percentiles or the mode of its first operand. */
  public static boolean isPick(Expr.Call call) {
    return List.of(MODE, CONTINUOUS, DISCRETE).contains(call.name());
  }

  /**
   * The stand-in for a call that {@link #sortsValues}.
   *
   * @param picks calls without their first operand: the mode, or a percentile at a constant
   *     fraction
   */
  public static AggregateCall of(AggregateCall sorted, List<Expr> picks) {
    return new AggregateCall(
        FUNCTION,
        Lists.concat(sorted.arguments(), picks),
        false,
        sorted.filter(),
        sorted.order(),
        sorted.type());
  }

  static boolean standsIn(AggregateCall call) {
    return call.function().equals(FUNCTION);
  }

  int size() {
    return picks.size();
  }

  boolean hasMode() {
    return picks.stream().anyMatch(OrderStatistics::isMode);
  }

  boolean hasPercentile() {
    return !picks.stream().allMatch(OrderStatistics::isMode);
  }

  /** The {@link Fold} of a small group. */
  void fold(Batch sorted, ColumnBuilder into) {
    List<@Nullable Object> values = view(sorted.size(), row -> valueAt(sorted, row));
    result(
        new Source() {
          @Override
          public List<@Nullable Object> sorted(int pick) {
            return values;
          }

          @Override
          public @Nullable Object mode(Expr.Call pick) {
            return OrderedSetFunctions.mode(pick, new ArrayList<>(values));
          }
        },
        into);
  }

  void result(Source source, ColumnBuilder into) {
    List<@Nullable Object> picked = new ArrayList<>();
    for (int i = 0; i < picks.size(); i++) {
      Double fraction = fractions.get(i);
      if (fraction == null) {
        picked.add(isMode(picks.get(i)) ? source.mode(picks.get(i)) : null);
      } else if (picks.get(i).name().equals(CONTINUOUS)) {
        picked.add(OrderedSetFunctions.continuous(source.sorted(i), fraction));
      } else {
        picked.add(OrderedSetFunctions.discrete(source.sorted(i), fraction));
      }
    }
    Values.append(type, into, picked);
  }

  @Nullable Object valueAt(Batch values, int row) {
    return Values.get(requireNonNull(type.element()), values.column(0), row);
  }

  /** A list that fetches only the elements that are asked for. */
  static List<@Nullable Object> view(int size, IntFunction<@Nullable Object> elements) {
    return new AbstractList<@Nullable Object>() {
      @Override
      public @Nullable Object get(int index) {
        return elements.apply(index);
      }

      @Override
      public int size() {
        return size;
      }
    };
  }

  private static boolean isMode(Expr.Call pick) {
    return pick.name().equals(MODE);
  }
}
