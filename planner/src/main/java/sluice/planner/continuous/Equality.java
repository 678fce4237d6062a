package sluice.planner.continuous;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.function.Coercions;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.SqlType;

/**
 * A term of a join that equates a value of the left row with one of the right. Both are cast to one
 * type, and each reads its own side's columns.
 *
 * @param leftColumn the column that the left value is, or -1; {@code rightColumn} likewise
 */
record Equality(Expr left, Expr right, int leftColumn, int rightColumn) {

  /** The equality in a term over two sides that meet at {@code split}, or null. */
  static @Nullable Equality of(Expr term, int split) {
    if (!Exprs.calls(term, "=")) {
      return null;
    }
    for (int first = 0; first < 2; first++) {
      Expr left = term.operands().get(first);
      Expr right = term.operands().get(1 - first);
      if (readsOnly(left, 0, split) && readsOnly(right, split, Integer.MAX_VALUE)) {
        SqlType type = Coercions.commonType(List.of(left.type(), right.type()), "JOIN");
        Expr shifted = Exprs.shift(right, -split);
        return new Equality(
            cast(left, type), cast(shifted, type), Part.columnOf(left), Part.columnOf(shifted));
      }
    }
    return null;
  }

  private static boolean readsOnly(Expr value, int from, int to) {
    return Exprs.within(value, from, to) && !Exprs.within(value, 0, 0);
  }

  private static Expr cast(Expr value, SqlType type) {
    return value.type().equals(type) ? value : new Expr.Cast(value, type, false);
  }
}
