package sluice.planner.optimize;

import java.util.List;
import sluice.engine.condition.Effects;
import sluice.values.plan.Plan;

/** A tree of joins and filters, as far down as Calcite may rearrange it. */
final class JoinTree {
  private JoinTree() {}

  static boolean accepts(Plan.Join join) {
    return join.kind().returnsPairs() && !Effects.isVolatile(join.condition());
  }

  /** Plans the tree, and goes on pushing the filters that reach its leaves. */
  static Plan plan(Plan tree, FilterPushdown pushdown) {
    return Algebra.toPlan(
        JoinRules.apply(new Algebra(pushdown.barriers()).of(tree)), List.of(), pushdown);
  }
}
