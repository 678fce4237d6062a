package sluice.values.function.ordered;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TextFormat;
import sluice.values.function.SqlFunction;
import sluice.values.function.ValueOrder;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** Percentiles and the mode of a sorted array. */
public final class OrderedSetFunctions {
  private OrderedSetFunctions() {}

  @SqlFunction(
      value = "_percentile_cont(float8[], float8) -> float8",
      doc =
          "Serves percentile_cont(fraction) WITHIN GROUP (ORDER BY value), which interpolates between the two nearest values.")
  public static @Nullable Double continuous(List<@Nullable Object> sorted, double fraction) {
    double place = checked(fraction) * (sorted.size() - 1);
    if (sorted.isEmpty()
        || !(sorted.get((int) place) instanceof Double low)
        || !(sorted.get((int) Math.ceil(place)) instanceof Double high)) {
      return null;
    }
    return place == Math.floor(place) ? low : low + (place - Math.floor(place)) * (high - low);
  }

  @SqlFunction(
      value = "_percentile_cont(float8[], float8[]) -> float8[]",
      doc = "Serves percentile_cont with an array of fractions.")
  public static List<@Nullable Object> eachContinuous(
      List<@Nullable Object> sorted, List<@Nullable Object> fractions) {
    return each(fractions, fraction -> continuous(sorted, fraction));
  }

  @SqlFunction(
      value = "_percentile_disc(anyarray, float8) -> anyelement",
      doc =
          "Serves percentile_disc(fraction) WITHIN GROUP (ORDER BY value), which takes the first value at or past the fraction.")
  public static @Nullable Object discrete(List<@Nullable Object> sorted, double fraction) {
    int rank = (int) Math.ceil(checked(fraction) * sorted.size());
    return sorted.isEmpty() ? null : sorted.get(Math.max(rank, 1) - 1);
  }

  @SqlFunction(
      value = "_percentile_disc(anyarray, float8[]) -> anyarray",
      doc = "Serves percentile_disc with an array of fractions.")
  public static List<@Nullable Object> eachDiscrete(
      List<@Nullable Object> sorted, List<@Nullable Object> fractions) {
    return each(fractions, fraction -> discrete(sorted, fraction));
  }

  @SqlFunction(
      value = "_mode(anyarray) -> anyelement",
      doc =
          "Serves mode() WITHIN GROUP (ORDER BY value), which takes the first of the most frequent values.")
  public static @Nullable Object mode(Expr.Call call, List<@Nullable Object> sorted) {
    Comparator<Object> order = Comparator.nullsLast(ValueOrder.of(call.type()));
    Object mode = null;
    int most = 0;
    int runStart = 0;
    for (int i = 0; i < sorted.size(); i++) {
      runStart = order.compare(sorted.get(runStart), sorted.get(i)) == 0 ? runStart : i;
      if (i - runStart >= most) {
        most = i - runStart + 1;
        mode = sorted.get(runStart);
      }
    }
    return mode;
  }

  private static List<@Nullable Object> each(
      List<@Nullable Object> fractions, Function<Double, @Nullable Object> percentile) {
    List<@Nullable Object> values = new ArrayList<>();
    fractions.forEach(
        fraction -> values.add(fraction == null ? null : percentile.apply((Double) fraction)));
    return values;
  }

  private static double checked(double fraction) {
    if (!(fraction >= 0 && fraction <= 1)) {
      throw new SqlException(
          SqlState.NUMERIC_VALUE_OUT_OF_RANGE,
          "percentile value "
              + TextFormat.format(SqlType.DOUBLE, fraction, Formats.CANONICAL)
              + " is not between 0 and 1");
    }
    return fraction;
  }
}
