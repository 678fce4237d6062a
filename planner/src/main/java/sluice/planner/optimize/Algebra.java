package sluice.planner.optimize;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeSystem;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.type.SqlTypeFactoryImpl;
import org.apache.calcite.sql.type.SqlTypeName;
import sluice.engine.condition.Effects;
import sluice.values.Lists;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/**
 * Translates a tree of joins and filters to Calcite's algebra, and back. There every column has one
 * nullable type, so that no rule has reason to add a cast.
 */
final class Algebra {
  private final RelDataTypeFactory types = new SqlTypeFactoryImpl(RelDataTypeSystem.DEFAULT);
  private final RexBuilder expressions = new RexBuilder(types);
  private final RelOptCluster cluster =
      RelOptCluster.create(new HepPlanner(HepProgram.builder().build()), expressions);
  private final RelDataType columnType =
      types.createTypeWithNullability(types.createSqlType(SqlTypeName.BOOLEAN), true);
  private final SecurityBarriers barriers;
  private int columnCount;
  private int termCount;

  Algebra(SecurityBarriers barriers) {
    this.barriers = barriers;
  }

  RelNode of(Plan plan) {
    if (plan instanceof Plan.Named named && !barriers.isBarrier(named)) {
      return of(named.input());
    }
    if (plan instanceof Plan.Filter filter && !Effects.isVolatile(filter.condition())) {
      RelNode input = of(filter.input());
      return Exprs.conjuncts(filter.condition()).isEmpty()
          ? input
          : LogicalFilter.create(input, condition(filter.condition()));
    }
    if (plan instanceof Plan.Join join && JoinTree.accepts(join)) {
      RelNode left = of(join.left());
      RelNode right = of(join.right());
      return LogicalJoin.create(
          left,
          right,
          List.of(),
          condition(join.condition()),
          Set.of(),
          JoinRelType.valueOf(join.kind().name()));
    }
    RelDataTypeFactory.Builder row = types.builder();
    plan.fields().forEach(field -> row.add("c" + columnCount++, columnType));
    return new OpaqueInput(cluster, row.build(), plan);
  }

  /** The plan for a node, filtered by conditions over its columns. */
  static Plan toPlan(RelNode node, List<RexNode> conditions, FilterPushdown pushdown) {
    if (node instanceof Filter filter) {
      return toPlan(
          filter.getInput(),
          Lists.concat(RelOptUtil.conjunctions(filter.getCondition()), conditions),
          pushdown);
    }
    if (node instanceof OpaqueInput input) {
      return pushdown.push(input.plan(), terms(conditions));
    }
    if (node instanceof Project project) {
      Plan input = toPlan(project.getInput(), List.of(), pushdown);
      List<Field> fields = input.fields();
      List<Integer> columns = project.getProjects().stream().map(Algebra::index).toList();
      Plan permuted =
          new Plan.Project(
              input,
              columns.stream().map(column -> Exprs.column(fields, column)).toList(),
              columns.stream().map(column -> fields.get(column).name()).toList());
      return pushdown.filter(permuted, terms(conditions));
    }
    Join join = (Join) node;
    Plan joined =
        new Plan.Join(
            toPlan(join.getLeft(), List.of(), pushdown),
            toPlan(join.getRight(), List.of(), pushdown),
            Plan.JoinKind.valueOf(join.getJoinType().name()),
            Exprs.and(terms(RelOptUtil.conjunctions(join.getCondition()))),
            false);
    return pushdown.filter(joined, terms(conditions));
  }

  private RexNode condition(Expr condition) {
    List<RexNode> calls = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(condition)) {
      List<Integer> columns = Exprs.usedColumns(List.of(term)).stream().boxed().toList();
      List<RexNode> operands =
          columns.stream().<RexNode>map(column -> new RexInputRef(column, columnType)).toList();
      calls.add(
          expressions.makeCall(
              columnType,
              new OpaqueTerm(termCount++, Exprs.renumber(term, columns::indexOf)),
              operands));
    }
    return RexUtil.composeConjunction(expressions, calls);
  }

  /** The terms, in the order that the original plan tests them. */
  private static List<Expr> terms(List<RexNode> conditions) {
    return conditions.stream()
        .map(RexCall.class::cast)
        .sorted(Comparator.comparingInt(call -> OpaqueTerm.of(call).number()))
        .map(
            call ->
                Exprs.renumber(
                    OpaqueTerm.of(call).term(), operand -> index(call.getOperands().get(operand))))
        .toList();
  }

  private static int index(RexNode column) {
    return ((RexInputRef) column).getIndex();
  }
}
