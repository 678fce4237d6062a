package sluice.database.read;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;
import sluice.values.function.ValueOrder;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;

/**
 * The values that a scan's bounds leave for each column. They only let it skip rows: a filter above
 * still tests them.
 */
final class ScanBounds {
  private final Map<Integer, Range> ranges = new HashMap<>();

  /** The least and the greatest value, where there is one. Both ends count as inside. */
  record Range(@Nullable Object least, @Nullable Object greatest, boolean single) {
    static final Range ALL = new Range(null, null, false);

    /** Whether a span of a column of {@code long}s can hold a value in this range. */
    boolean overlaps(long from, long to) {
      return !(least instanceof Long low && low > to)
          && !(greatest instanceof Long high && high < from);
    }
  }

  ScanBounds(Plan.Scan scan, Environment environment) {
    for (Expr term : scan.bounds()) {
      Expr.ColumnRef column = (Expr.ColumnRef) term.operands().get(0);
      Object value = valueOf(term.operands().get(1), environment);
      if (value != null) {
        narrow(
            scan.columns().get(column.index()),
            ((Expr.Call) term).name(),
            value,
            ValueOrder.of(column.type()));
      }
    }
  }

  /** The range of a relation's column, or of {@link Plan.Scan#OFFSET}. */
  Range of(int column) {
    return ranges.getOrDefault(column, Range.ALL);
  }

  private void narrow(int column, String operator, Object value, Comparator<Object> order) {
    Range range = of(column);
    if (!range.single) {
      boolean equal = operator.equals("=");
      boolean raises =
          equal
              || operator.startsWith(">")
                  && (range.least == null || order.compare(value, range.least) > 0);
      boolean lowers =
          equal
              || operator.startsWith("<")
                  && (range.greatest == null || order.compare(value, range.greatest) < 0);
      ranges.put(
          column, new Range(raises ? value : range.least, lowers ? value : range.greatest, equal));
    }
  }

  /**
   * A bound that fails is left to the filter, which raises the error only if a row gets that far.
   */
  private static @Nullable Object valueOf(Expr bound, Environment environment) {
    try {
      return Programs.evaluate(bound, environment);
    } catch (SqlException error) {
      if (error.state().blamesRow()) {
        return null;
      }
      throw error;
    }
  }
}
