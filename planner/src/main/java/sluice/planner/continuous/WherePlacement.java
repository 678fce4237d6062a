package sluice.planner.continuous;

import java.util.ArrayList;
import java.util.List;
import sluice.values.Lists;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;

/**
 * Moves each term of a {@code WHERE} as close to its input as its meaning allows, keeping the terms
 * in written order. Unlike the optimizer's pushdown, this is part of a query's meaning: where a
 * term stands decides under which input the ledger counts a row, and which clauses see it.
 */
final class WherePlacement {
  private WherePlacement() {}

  static Plan apply(Plan plan) {
    return push(plan, List.of());
  }

  private static Plan push(Plan plan, List<Expr> terms) {
    if (plan instanceof Plan.Filter filter) {
      return push(filter.input(), Lists.concat(Exprs.conjuncts(filter.condition()), terms));
    }
    if (plan instanceof Plan.Project project) {
      return plan.withInputs(
          List.of(
              push(
                  project.input(),
                  terms.stream().map(term -> Exprs.substitute(term, project.values())).toList())));
    }
    if (plan instanceof Plan.Named || plan instanceof Plan.Union || plan instanceof Plan.Sort) {
      return plan.withInputs(plan.inputs().stream().map(input -> push(input, terms)).toList());
    }
    if (plan instanceof Plan.Window || plan instanceof Plan.Expand) {
      Plan input = plan.inputs().get(0);
      List<Expr> rest = new ArrayList<>(terms);
      return filter(plan.withInputs(List.of(push(input, take(rest, 0, input.width())))), rest);
    }
    if (plan instanceof Plan.Join join) {
      return pushIntoJoin(join, join.kind(), terms);
    }
    if (plan instanceof Plan.AsOfJoin join) {
      return pushIntoAsOf(join, terms);
    }
    return filter(
        plan.withInputs(plan.inputs().stream().map(WherePlacement::apply).toList()), terms);
  }

  private static Plan pushIntoJoin(Plan.Join join, Plan.JoinKind kind, List<Expr> terms) {
    int split = join.left().width();
    List<Expr> rest = new ArrayList<>(terms);
    Plan left = push(join.left(), kind.padsRightRows() ? List.of() : take(rest, 0, split));
    Plan right =
        push(join.right(), kind.padsLeftRows() ? List.of() : take(rest, split, Integer.MAX_VALUE));
    List<Expr> condition = new ArrayList<>(Exprs.conjuncts(join.condition()));
    if (kind == Plan.JoinKind.INNER) {
      // A comma join has all of its condition in the WHERE, and any join may have its time bounds
      // there.
      boolean comma = condition.isEmpty();
      List<Expr> joining =
          rest.stream().filter(term -> comma || TimeBound.comparesTimes(term)).toList();
      condition.addAll(joining);
      rest.removeAll(joining);
    }
    return filter(new Plan.Join(left, right, kind, Exprs.and(condition), join.lookup()), rest);
  }

  /**
   * A {@code WHERE} on the right side stays above, since it judges the nearest row and does not
   * choose it. An {@code ON} term does choose.
   */
  private static Plan pushIntoAsOf(Plan.AsOfJoin join, List<Expr> terms) {
    int split = join.left().width();
    List<Expr> rest = new ArrayList<>(terms);
    List<Expr> condition = new ArrayList<>(Exprs.conjuncts(join.condition()));
    Plan left = push(join.left(), take(rest, 0, split));
    Plan right = push(join.right(), take(condition, split, Integer.MAX_VALUE));
    return filter(
        new Plan.AsOfJoin(left, right, join.outer(), join.match(), Exprs.and(condition)), rest);
  }

  /** Takes out the terms that read only a range of columns, renumbered from its start. */
  private static List<Expr> take(List<Expr> terms, int from, int to) {
    List<Expr> taken = terms.stream().filter(term -> Exprs.within(term, from, to)).toList();
    terms.removeAll(taken);
    return taken.stream().map(term -> Exprs.shift(term, -from)).toList();
  }

  private static Plan filter(Plan plan, List<Expr> terms) {
    return terms.isEmpty() ? plan : new Plan.Filter(plan, Exprs.and(terms));
  }
}
