package sluice.planner.optimize;

import java.util.List;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;

/** Optimises plain queries. */
public final class Optimizer {
  private Optimizer() {}

  /** A plan with the same fields and the same rows. */
  public static Plan optimize(Plan plan) {
    return optimize(plan, false, false);
  }

  /**
   * @param repeated whether the plan runs once for each row of an outer query
   * @param existence whether all that matters is that there is a row
   */
  private static Plan optimize(Plan plan, boolean repeated, boolean existence) {
    Plan filtered = new FilterPushdown(repeated).push(plan, List.of());
    return finish(
        existence ? ColumnPruning.withoutColumns(filtered) : ColumnPruning.prune(filtered));
  }

  /** Optimises subqueries, and tells scans what they may skip. */
  private static Plan finish(Plan plan) {
    Plan finished =
        plan.with(
            plan.inputs().stream().map(Optimizer::finish).toList(),
            expression -> Exprs.rewrite(expression, Optimizer::subquery));
    return finished instanceof Plan.Filter filter && filter.input() instanceof Plan.Scan scan
        ? new Plan.Filter(ScanBounds.of(scan, filter.condition()), filter.condition())
        : finished;
  }

  private static Expr subquery(Expr part) {
    if (!(part instanceof Expr.Subquery subquery)) {
      return part;
    }
    Plan plan =
        optimize(
            subquery.plan(),
            !subquery.operands().isEmpty(),
            subquery.use() == Expr.Subquery.Use.EXISTS);
    return new Expr.Subquery(
        subquery.use(), plan, subquery.slots(), subquery.operands(), subquery.type());
  }
}
