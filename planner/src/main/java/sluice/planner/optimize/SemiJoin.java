package sluice.planner.optimize;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.condition.Effects;
import sluice.engine.condition.JoinKeys;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.SqlType;

/** The semi or anti join that does the work of a filter's {@code IN} or {@code [NOT] EXISTS}. */
record SemiJoin(Plan right, Plan.JoinKind kind, Expr condition) {
  /**
   * The join for a term over so many columns, if there is one that can use a hash table. {@code NOT
   * IN} has none, because one NULL in its subquery turns down every row.
   */
  static @Nullable SemiJoin of(Expr term, int width) {
    if (!Effects.hasSubquery(term) || Effects.isVolatile(term)) {
      return null;
    }
    SemiJoin join;
    if (term instanceof Expr.Quantified quantified) {
      join = in(quantified, width);
    } else if (Exprs.is(term, Expr.Form.NOT)) {
      join = exists(term.operands().get(0), Plan.JoinKind.ANTI, width);
    } else {
      join = exists(term, Plan.JoinKind.SEMI, width);
    }
    return join == null || JoinKeys.of(join.condition, width).left().isEmpty() ? null : join;
  }

  private static @Nullable SemiJoin in(Expr.Quantified term, int width) {
    if (term.all()
        || !(term.array() instanceof Expr.Subquery subquery)
        || subquery.use() != Expr.Subquery.Use.ARRAY
        || !subquery.operands().isEmpty()) {
      return null;
    }
    Expr element = new Expr.ColumnRef(width, subquery.plan().fields().get(0).type());
    return new SemiJoin(
        subquery.plan(),
        Plan.JoinKind.SEMI,
        new Expr.Call(term.signature(), List.of(term.value(), element), SqlType.BOOLEAN));
  }

  private static @Nullable SemiJoin exists(Expr term, Plan.JoinKind kind, int width) {
    if (!(term instanceof Expr.Subquery subquery)
        || subquery.use() != Expr.Subquery.Use.EXISTS
        || subquery.operands().stream().anyMatch(Effects::canFail)) {
      return null;
    }
    Plan plan = subquery.plan();
    while (plan instanceof Plan.Project
        || plan instanceof Plan.Sort
        || plan instanceof Plan.Named) {
      plan = plan.inputs().get(0);
    }
    if (!(plan instanceof Plan.Filter filter) || Effects.isCorrelated(filter.input())) {
      return null;
    }
    List<Expr> local = new ArrayList<>();
    List<Expr> joining = new ArrayList<>();
    for (Expr inner : Exprs.conjuncts(filter.condition())) {
      if (Effects.isCorrelated(inner) || (!joining.isEmpty() && Effects.canFail(inner))) {
        joining.add(Exprs.rewrite(Exprs.shift(inner, width), part -> outerValue(part, subquery)));
      } else {
        local.add(inner);
      }
    }
    return new SemiJoin(
        new Plan.Filter(filter.input(), Exprs.and(local)), kind, Exprs.and(joining));
  }

  private static Expr outerValue(Expr part, Expr.Subquery subquery) {
    int operand =
        part instanceof Expr.Parameter parameter ? subquery.slots().indexOf(parameter.slot()) : -1;
    return operand < 0 ? part : subquery.operands().get(operand);
  }
}
