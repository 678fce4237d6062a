package sluice.planner.optimize;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.rules.MultiJoin;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;
import sluice.values.Lists;
import sluice.values.plan.Exprs;

/**
 * Orders inner joins without statistics. The first input stays first, since it is the one that is
 * streamed. Each next one is the input best tied to those so far: by an equality, else by any term,
 * and among equals a filtered one, then the one written first. Inputs that no chain of terms
 * connects are joined within their own sets, and only the sets are multiplied.
 */
final class JoinOrderRule extends RelOptRule {
  @SuppressWarnings("deprecation") // The alternative needs a generated configuration class.
  JoinOrderRule() {
    super(operand(MultiJoin.class, any()));
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    call.transformTo(new Inputs(call.rel(0)).joined());
  }

  /** A term, and the inputs that it reads. */
  private record Tie(RexNode term, ImmutableBitSet inputs) {}

  /** Some inputs joined, and which of the original columns are theirs, in order. */
  private record Part(RelNode node, ImmutableBitSet inputs, List<Integer> columns) {}

  private static final class Inputs {
    private final MultiJoin join;
    private final RexBuilder expressions;
    private final List<Part> waiting = new ArrayList<>();
    private final List<Tie> ties = new ArrayList<>();

    Inputs(MultiJoin join) {
      this.join = join;
      expressions = join.getCluster().getRexBuilder();
      List<Integer> inputOfColumn = new ArrayList<>();
      for (RelNode input : join.getInputs()) {
        int first = inputOfColumn.size();
        inputOfColumn.addAll(
            Collections.nCopies(input.getRowType().getFieldCount(), waiting.size()));
        waiting.add(
            new Part(
                input,
                ImmutableBitSet.of(waiting.size()),
                IntStream.range(first, inputOfColumn.size()).boxed().toList()));
      }
      for (RexNode term : RelOptUtil.conjunctions(join.getJoinFilter())) {
        ties.add(
            new Tie(
                term,
                ImmutableBitSet.of(
                    RelOptUtil.InputFinder.bits(term).asList().stream()
                        .map(inputOfColumn::get)
                        .toList())));
      }
    }

    RelNode joined() {
      Part all = extended(waiting.remove(0));
      while (!waiting.isEmpty()) {
        all = extended(join(all, extended(waiting.remove(0))));
      }
      List<RexNode> columns = new ArrayList<>();
      for (int column = 0; column < all.columns.size(); column++) {
        columns.add(expressions.makeInputRef(all.node, all.columns.indexOf(column)));
      }
      return LogicalProject.create(all.node, List.of(), columns, join.getRowType(), Set.of());
    }

    /** The part, joined with every waiting input that terms tie to it. */
    private Part extended(Part start) {
      Part part = start;
      for (Part next = bestTied(part); next != null; next = bestTied(part)) {
        waiting.remove(next);
        part = join(part, next);
      }
      return part;
    }

    private @Nullable Part bestTied(Part part) {
      int[] strengths = new int[join.getInputs().size()];
      for (Tie tie : ties) {
        ImmutableBitSet missing = tie.inputs.except(part.inputs);
        if (missing.cardinality() == 1 && tie.inputs.intersects(part.inputs)) {
          int input = missing.nth(0);
          int strength = Exprs.calls(OpaqueTerm.of(tie.term).term(), "=") ? 4 : 2;
          strengths[input] =
              Math.max(
                  strengths[input],
                  join.getInput(input).stripped() instanceof Filter ? strength + 1 : strength);
        }
      }
      Part best = null;
      int bestStrength = 0;
      for (Part candidate : waiting) {
        int strength = strengths[candidate.inputs.nth(0)];
        if (strength > bestStrength) {
          best = candidate;
          bestStrength = strength;
        }
      }
      return best;
    }

    /** Joins two parts on all the terms that need no other input. */
    private Part join(Part left, Part right) {
      ImmutableBitSet inputs = left.inputs.union(right.inputs);
      List<Integer> columns = Lists.concat(left.columns, right.columns);
      RexShuttle renumbering =
          new RexShuttle() {
            @Override
            public RexNode visitInputRef(RexInputRef column) {
              return new RexInputRef(columns.indexOf(column.getIndex()), column.getType());
            }
          };
      List<RexNode> terms =
          ties.stream()
              .filter(tie -> inputs.contains(tie.inputs))
              .map(tie -> tie.term.accept(renumbering))
              .toList();
      ties.removeIf(tie -> inputs.contains(tie.inputs));
      return new Part(
          LogicalJoin.create(
              left.node,
              right.node,
              List.of(),
              RexUtil.composeConjunction(expressions, terms),
              Set.of(),
              JoinRelType.INNER),
          inputs,
          columns);
    }
  }
}
