package sluice.planner.optimize;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import sluice.engine.condition.Effects;
import sluice.values.Lists;
import sluice.values.codec.KeyCodec;
import sluice.values.error.SqlException;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.WindowSpec;

/**
 * Moves the {@code AND} terms of filters towards the scans, and drops names on the way. A term that
 * can fail does not pass one that was written before it, and a volatile term does not move.
 */
final class FilterPushdown {
  /** How much a term may grow at one operator. Nested queries could otherwise double it at each. */
  private static final int MOST_GROWTH = 200;

  private final boolean repeated;
  private final SecurityBarriers barriers;

  /** Whether the plan is behind a barrier, where a term must stay leakproof as it moves. */
  private final boolean behindBarrier;

  /** In a plan that is {@code repeated} for each outer row, a subquery beats a semi join. */
  FilterPushdown(boolean repeated, SecurityBarriers barriers) {
    this(repeated, barriers, false);
  }

  private FilterPushdown(boolean repeated, SecurityBarriers barriers, boolean behindBarrier) {
    this.repeated = repeated;
    this.barriers = barriers;
    this.behindBarrier = behindBarrier;
  }

  SecurityBarriers barriers() {
    return barriers;
  }

  /** The plan, filtered by the terms. */
  Plan push(Plan plan, List<Expr> terms) {
    if (plan instanceof Plan.Process process) {
      throw SqlException.unsupported(
          "process " + process.function().describe() + " in a plain query",
          "Its side outputs need somewhere to go. Run it with INSERT INTO ... SELECT from a stream or a table, and read the target.");
    }
    if (plan instanceof Plan.Named named) {
      if (!barriers.isBarrier(named)) {
        return push(named.input(), terms);
      }
      Split split = Split.of(terms, barriers::isLeakproof);
      return filter(
          new FilterPushdown(repeated, barriers, true).push(named.input(), split.below),
          split.above);
    }
    if (plan instanceof Plan.Filter filter) {
      return push(filter.input(), Lists.concat(Exprs.conjuncts(filter.condition()), terms));
    }
    if (plan instanceof Plan.Project project) {
      return through(project, terms, project.values(), term -> true);
    }
    if (plan instanceof Plan.Aggregate aggregate && !aggregate.keys().isEmpty()) {
      return through(
          aggregate,
          terms,
          aggregate.keys(),
          term -> !Effects.canFail(term) && readsExactValues(term));
    }
    if (plan instanceof Plan.Window window && window.spec().shape() == WindowSpec.Shape.SESSION) {
      return throughSessions(window, terms);
    }
    if (plan instanceof Plan.Over over) {
      Predicate<Expr> splitsPartitions =
          part -> part instanceof Expr.ColumnRef && !over.partition().contains(part);
      return through(
          over,
          terms,
          Exprs.columns(over.input().fields()),
          term -> !Exprs.contains(term, splitsPartitions) && readsExactValues(term));
    }
    Plan sunk = LateralSinking.of(plan, terms);
    if (sunk != null) {
      return push(sunk, terms);
    }
    if (plan instanceof Plan.Window
        || plan instanceof Plan.Sort
        || plan instanceof Plan.Expand
        || plan instanceof Plan.Lateral
        || plan instanceof Plan.AsOfJoin) {
      return through(plan, terms, Exprs.columns(plan.inputs().get(0).fields()), term -> true);
    }
    if (plan instanceof Plan.Union) {
      Split split = Split.of(terms, term -> !Effects.hasSubquery(term));
      return filter(
          plan.withInputs(plan.inputs().stream().map(input -> push(input, split.below)).toList()),
          split.above);
    }
    if (plan instanceof Plan.Join join && JoinTree.accepts(join)) {
      Split split = Split.of(terms, term -> true);
      return filter(
          JoinTree.plan(new Plan.Filter(join, Exprs.and(split.below)), this), split.above);
    }
    return filter(
        plan.withInputs(plan.inputs().stream().map(input -> push(input, List.of())).toList()),
        terms);
  }

  /** Tests the terms right above the plan, in order. */
  Plan filter(Plan plan, List<Expr> terms) {
    Plan result = plan;
    List<Expr> waiting = new ArrayList<>();
    for (Expr term : terms) {
      SemiJoin join = repeated ? null : SemiJoin.of(term, plan.width());
      if (join == null) {
        waiting.add(term);
      } else {
        result =
            new Plan.Join(
                plainFilter(result, waiting),
                push(join.right(), List.of()),
                join.kind(),
                join.condition(),
                false);
        waiting.clear();
      }
    }
    return plainFilter(result, waiting);
  }

  /** The terms that may go below an operator, and those that stay above it. */
  private record Split(List<Expr> below, List<Expr> above) {
    static Split of(List<Expr> terms, Predicate<Expr> movable) {
      Split split = new Split(new ArrayList<>(), new ArrayList<>());
      for (Expr term : terms) {
        boolean moves =
            movable.test(term)
                && !Effects.isVolatile(term)
                && (split.above.isEmpty() || !Effects.canFail(term));
        (moves ? split.below : split.above).add(term);
      }
      return split;
    }
  }

  /** Pushes terms into the first input, given the definitions of the operator's first columns. */
  private Plan through(
      Plan plan, List<Expr> terms, List<Expr> definitions, Predicate<Expr> movable) {
    Split split =
        Split.of(
            terms,
            term ->
                Exprs.within(term, 0, definitions.size())
                    && movable.test(term)
                    && Exprs.usedColumns(List.of(term)).stream()
                        .mapToObj(definitions::get)
                        .allMatch(this::mayBeSubstituted)
                    && size(Exprs.substitute(term, definitions)) <= size(term) + MOST_GROWTH);
    List<Plan> inputs = new ArrayList<>();
    inputs.add(
        push(
            plan.inputs().get(0),
            split.below.stream().map(term -> Exprs.substitute(term, definitions)).toList()));
    FilterPushdown other =
        plan instanceof Plan.Lateral ? new FilterPushdown(true, barriers, behindBarrier) : this;
    plan.inputs().stream().skip(1).forEach(input -> inputs.add(other.push(input, List.of())));
    return filter(plan.withInputs(inputs), split.above);
  }

  /** Sessions are made of the rows that the WHERE keeps, as they are in a continuous query. */
  private Plan throughSessions(Plan.Window window, List<Expr> terms) {
    Predicate<Expr> below = term -> Exprs.within(term, 0, window.input().width());
    Plan input = push(window.input(), terms.stream().filter(below).toList());
    return filter(
        window.withInputs(List.of(input)), terms.stream().filter(below.negate()).toList());
  }

  /** Whether the term cannot tell apart two values of one group, as it could 1.0 and 1.00. */
  private static boolean readsExactValues(Expr term) {
    return !Exprs.contains(
        term, part -> part instanceof Expr.ColumnRef && !KeyCodec.isExact(part.type()));
  }

  private boolean mayBeSubstituted(Expr definition) {
    return !Effects.hasSubquery(definition)
        && !Effects.isVolatile(definition)
        && (!behindBarrier || barriers.isLeakproof(definition));
  }

  private static int size(Expr expression) {
    return 1 + expression.operands().stream().mapToInt(FilterPushdown::size).sum();
  }

  private static Plan plainFilter(Plan plan, List<Expr> terms) {
    return terms.isEmpty() ? plan : new Plan.Filter(plan, Exprs.and(terms));
  }
}
