package sluice.planner.bind;

import java.util.List;
import sluice.values.catalog.Relation;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;

/**
 * The hidden column {@code window_time}, a window's last microsecond. No operator makes it: it is a
 * function of {@code window_end}.
 */
public final class WindowTime {
  public static final String FUNCTION = "_window_time";
  static final String NAME = "window_time";

  private WindowTime() {}

  static Names.Entry column(Expr end, Scope scope) {
    return new Names.Entry(
        NAME, new CallBinder(scope).function(FUNCTION, List.of(new Operand(end, 0)), 0), true);
  }

  /** What to group by in place of a key: for {@code window_time}, the end that it follows from. */
  static Expr asKey(Expr key) {
    return Exprs.calls(key, FUNCTION) ? key.operands().get(0) : key;
  }

  /**
   * Whether a value of a plan's rows is an earlier window's, and not a user's column of the name.
   */
  static boolean isOne(Expr value, Plan plan, Binding binding) {
    if (!(value instanceof Expr.ColumnRef reference)) {
      return Exprs.calls(value, FUNCTION);
    }
    int column = reference.index();
    if (plan instanceof Plan.Scan scan) {
      Relation relation = binding.relation(scan.relation());
      Relation.WindowColumns windows =
          relation.watermark() == null ? null : relation.watermark().windows();
      // A table that a query keeps does not record what its columns are.
      return windows == null
          ? !relation.isStream() && relation.owner() != 0
          : windows.last() == scan.columns().get(column);
    }
    if (plan instanceof Plan.Project project) {
      return isOne(project.values().get(column), project.input(), binding);
    }
    if (plan instanceof Plan.Aggregate aggregate) {
      return column < aggregate.keys().size()
          && isOne(aggregate.keys().get(column), aggregate.input(), binding);
    }
    for (Plan input : plan instanceof Plan.Process ? List.<Plan>of() : plan.inputs()) {
      if (column < input.width()) {
        return isOne(Exprs.column(input.fields(), column), input, binding);
      }
      column -= input.width();
    }
    return false;
  }
}
