package sluice.engine.plain;

import java.util.List;
import java.util.function.ToLongFunction;
import sluice.values.Lists;
import sluice.values.column.BatchSource;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.WindowSpec;

/** Prepares the step for each operator of a plan. */
final class Steps {
  private final boolean repeated;

  /** Steps that are {@code repeated} are opened once for each row of an outer query. */
  Steps(boolean repeated) {
    this.repeated = repeated;
  }

  Step of(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      return scope -> new Deferred(() -> new Scanning(scan, scope));
    }
    if (plan instanceof Plan.Rows rows) {
      return scope -> new WrittenRows(rows, scope);
    }
    if (plan instanceof Plan.Named named) {
      return of(named.input());
    }
    if (plan instanceof Plan.Filter) {
      return evaluating(plan, Exprs.columns(plan.fields()));
    }
    if (plan instanceof Plan.Project project) {
      return evaluating(project.input(), project.values());
    }
    if (plan instanceof Plan.Aggregate aggregate) {
      return Grouping.step(aggregate, this);
    }
    if (plan instanceof Plan.Window window) {
      return window.spec().shape() == WindowSpec.Shape.SESSION
          ? Sessions.step(window, this)
          : GridWindows.step(window, this);
    }
    if (plan instanceof Plan.Over over) {
      return new OverStep(over, this);
    }
    if (plan instanceof Plan.Expand expand) {
      return Expanding.step(expand, this);
    }
    if (plan instanceof Plan.Sort sort) {
      return Sorting.step(sort, this, scope -> Long.MAX_VALUE);
    }
    if (plan instanceof Plan.Limit limit) {
      return Limiting.step(limit, this);
    }
    if (plan instanceof Plan.Join join) {
      return JoinStep.of(join, this);
    }
    if (plan instanceof Plan.AsOfJoin join) {
      return JoinStep.of(join, this);
    }
    if (plan instanceof Plan.Lateral lateral) {
      return LateralJoin.step(lateral, this);
    }
    if (plan instanceof Plan.SetOperation operation) {
      return SetMatching.step(operation, this);
    }
    List<Step> inputs = ((Plan.Union) plan).inputs().stream().map(this::of).toList();
    return scope ->
        new Concatenation(
            inputs.stream()
                .<BatchSource>map(input -> new Deferred(() -> input.open(scope)))
                .toList());
  }

  /** The step for a plan of which only so many first rows are wanted. */
  Step firstRows(Plan plan, ToLongFunction<Scope> wanted) {
    if (plan instanceof Plan.Project project && project.input() instanceof Plan.Sort) {
      return Evaluation.step(firstRows(project.input(), wanted), Expr.TRUE, project.values());
    }
    return plan instanceof Plan.Sort sort ? Sorting.step(sort, this, wanted) : of(plan);
  }

  /** The plan's columns, then the values of more expressions. */
  Step extending(Plan plan, List<Expr> more) {
    return evaluating(plan, Lists.concat(Exprs.columns(plan.fields()), more));
  }

  /** The values of expressions over the plan's rows, in one loop with the plan's last filter. */
  Step evaluating(Plan plan, List<Expr> values) {
    if (plan instanceof Plan.Project project
        && project.values().stream().allMatch(value -> value instanceof Expr.ColumnRef)) {
      return evaluating(
          project.input(),
          values.stream().map(value -> Exprs.substitute(value, project.values())).toList());
    }
    if (plan instanceof Plan.Filter filter) {
      Step input = repeated ? RepeatedInput.step(filter, this) : of(filter.input());
      return Evaluation.step(input, filter.condition(), values);
    }
    return Evaluation.step(of(plan), Expr.TRUE, values);
  }
}
