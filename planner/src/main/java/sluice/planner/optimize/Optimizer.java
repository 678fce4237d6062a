package sluice.planner.optimize;

import java.util.List;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;

/** Optimises plain queries. */
public final class Optimizer {
  private final SecurityBarriers barriers;

  private Optimizer(SecurityBarriers barriers) {
    this.barriers = barriers;
  }

  /** A plan with the same fields and the same rows. */
  public static Plan optimize(Plan plan) {
    return optimize(plan, SecurityBarriers.NONE);
  }

  /** As {@link #optimize(Plan)}, for a reader who may not see all that lies beneath its views. */
  public static Plan optimize(Plan plan, SecurityBarriers barriers) {
    return new Optimizer(barriers).optimize(plan, false, false);
  }

  /**
   * @param repeated whether the plan runs once for each row of an outer query
   * @param existence whether all that matters is that there is a row
   */
  private Plan optimize(Plan plan, boolean repeated, boolean existence) {
    Plan filtered = new FilterPushdown(repeated, barriers).push(plan, List.of());
    return finish(
        ExpandHoisting.apply(
            existence ? ColumnPruning.withoutColumns(filtered) : ColumnPruning.prune(filtered)));
  }

  /** Optimises subqueries, and tells scans what they may skip. */
  private Plan finish(Plan plan) {
    Plan finished =
        plan.with(
            plan.inputs().stream().map(this::finish).toList(),
            expression -> Exprs.rewrite(expression, this::subquery));
    return finished instanceof Plan.Filter filter && filter.input() instanceof Plan.Scan scan
        ? new Plan.Filter(ScanBounds.of(scan, filter.condition()), filter.condition())
        : finished;
  }

  private Expr subquery(Expr part) {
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
