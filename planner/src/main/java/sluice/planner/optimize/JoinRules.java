package sluice.planner.optimize;

import java.util.List;
import org.apache.calcite.plan.Contexts;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.hep.HepMatchOrder;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.rules.FilterJoinRule;
import org.apache.calcite.rel.rules.FilterMergeRule;
import org.apache.calcite.rel.rules.JoinToMultiJoinRule;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.tools.RelBuilderFactory;

/** The rules that Calcite runs: filters go down, then each run of inner joins is put in order. */
final class JoinRules {
  private static final RelBuilderFactory UNSIMPLIFIED =
      RelBuilder.proto(Contexts.of(RelBuilder.Config.DEFAULT.withSimplify(false)));

  private static final List<RelOptRule> PLACE_FILTERS =
      List.of(
          FilterJoinRule.FilterIntoJoinRule.FilterIntoJoinRuleConfig.DEFAULT
              .withRelBuilderFactory(UNSIMPLIFIED)
              .toRule(),
          FilterJoinRule.JoinConditionPushRule.JoinConditionPushRuleConfig.DEFAULT
              .withRelBuilderFactory(UNSIMPLIFIED)
              .toRule(),
          FilterMergeRule.Config.DEFAULT.withRelBuilderFactory(UNSIMPLIFIED).toRule());

  private static final RelOptRule GATHER_INNER_JOINS =
      JoinToMultiJoinRule.Config.DEFAULT
          .withRelBuilderFactory(UNSIMPLIFIED)
          .withOperandSupplier(
              operand ->
                  operand
                      .operand(LogicalJoin.class)
                      .predicate(join -> join.getJoinType() == JoinRelType.INNER)
                      .inputs(
                          left -> left.operand(RelNode.class).anyInputs(),
                          right -> right.operand(RelNode.class).anyInputs()))
          .toRule();

  private static final HepProgram PROGRAM =
      HepProgram.builder()
          .addMatchOrder(HepMatchOrder.TOP_DOWN)
          .addRuleCollection(PLACE_FILTERS)
          .addMatchOrder(HepMatchOrder.BOTTOM_UP)
          .addRuleInstance(GATHER_INNER_JOINS)
          .addRuleInstance(new JoinOrderRule())
          .build();

  private JoinRules() {}

  static RelNode apply(RelNode tree) {
    HepPlanner planner = new HepPlanner(PROGRAM);
    planner.setRoot(tree);
    return planner.findBestExp();
  }
}
