package sluice.planner.optimize;

import java.util.function.LongPredicate;
import java.util.function.Predicate;
import sluice.engine.condition.Effects;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;

/**
 * Keeps a reader's conditions off the rows that a view hides, as Postgres's {@code
 * security_barrier} does. An error can quote the row that caused it, and even its absence tells
 * something, so only a <i>leakproof</i> term may enter such a view: one that fails on no row.
 *
 * <p>A barrier is any {@code FROM} item that reads a relation which the reader may not select, and
 * that can leave rows out. A view is always such an item, also within another view. A reader who
 * may select everything meets none.
 *
 * @param hidden whether the reader reaches a relation only through views
 * @param succeeds whether an expression that reads no row has a value in this statement
 */
public record SecurityBarriers(LongPredicate hidden, Predicate<Expr> succeeds) {
  public static final SecurityBarriers NONE =
      new SecurityBarriers(relation -> false, value -> false);

  boolean isBarrier(Plan.Named item) {
    return this != NONE
        && !keepsAllRows(item)
        && Plans.relations(item).stream().anyMatch(hidden::test);
  }

  /**
   * A part such as {@code now() - INTERVAL '1 hour'} is tried here, so that it can bound a scan.
   */
  boolean isLeakproof(Expr term) {
    return !Effects.canFail(term) || !Effects.canFail(withoutFixedParts(term));
  }

  private Expr withoutFixedParts(Expr part) {
    if (!Effects.canFail(part)) {
      return part;
    }
    if (isFixed(part)) {
      return succeeds.test(part) ? new Expr.Constant(part.type(), null) : part;
    }
    return part.withOperands(part.operands().stream().map(this::withoutFixedParts).toList());
  }

  private static boolean isFixed(Expr value) {
    return Exprs.within(value, 0, 0)
        && !Exprs.contains(
            value, part -> part instanceof Expr.Subquery || part instanceof Expr.JavaCall)
        && !Effects.isCorrelated(value)
        && !Effects.isVolatile(value);
  }

  private static boolean keepsAllRows(Plan plan) {
    return (plan instanceof Plan.Leaf
            || plan instanceof Plan.Named
            || plan instanceof Plan.Project
            || plan instanceof Plan.Sort
            || plan instanceof Plan.Union)
        && plan.inputs().stream().allMatch(SecurityBarriers::keepsAllRows);
  }
}
