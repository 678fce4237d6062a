package sluice.engine.plain;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.condition.JoinKeys;
import sluice.values.column.BatchSource;
import sluice.values.compile.Programs;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;

/**
 * A join of any kind. It holds one input by key and probes it with the other; without keys, every
 * pair is tested.
 *
 * @param rest tests pairs of rows, given their {@code restColumns}
 */
record JoinStep(
    JoinSide left,
    JoinSide right,
    Plan.JoinKind kind,
    @Nullable Program rest,
    List<Integer> restColumns,
    @Nullable Nearest nearest)
    implements Step {
  static Step of(Plan.Join join, Steps steps) {
    return of(join.left(), join.right(), join.kind(), join.condition(), null, steps);
  }

  static Step of(Plan.AsOfJoin join, Steps steps) {
    return of(
        join.left(),
        join.right(),
        join.outer() ? Plan.JoinKind.LEFT : Plan.JoinKind.INNER,
        join.condition(),
        Nearest.of(join.match(), join.left().width()),
        steps);
  }

  private static Step of(
      Plan left,
      Plan right,
      Plan.JoinKind kind,
      Expr condition,
      @Nullable Nearest nearest,
      Steps steps) {
    JoinKeys keys = JoinKeys.of(condition, left.width());
    List<Integer> used = Exprs.usedColumns(List.of(keys.rest())).stream().boxed().toList();
    Program rest =
        keys.rest().equals(Expr.TRUE)
            ? null
            : Programs.compile(Exprs.renumber(keys.rest(), used::indexOf), List.of());
    return new JoinStep(
        JoinSide.of(
            left, keys.left(), keys.strict(), nearest == null ? null : nearest.left(), steps),
        JoinSide.of(
            right, keys.right(), keys.strict(), nearest == null ? null : nearest.right(), steps),
        kind,
        rest,
        used,
        nearest);
  }

  @Override
  public BatchSource open(Scope scope) {
    return new Deferred(() -> new Joining(this, scope));
  }
}
