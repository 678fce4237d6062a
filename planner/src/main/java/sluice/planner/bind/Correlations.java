package sluice.planner.bind;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;

/**
 * The values that subqueries take from the rows around them. Each has one negative slot at every
 * depth, so a subquery's operands can be read off its finished plan.
 */
final class Correlations {
  private record Export(Scope owner, Expr value) {}

  private record SingleRun(WithQuery query, int position) {}

  /** The slots that a plan needs, and their values as the scope around it has them. */
  record Closure(List<Integer> slots, List<Expr> operands, boolean readsRow) {}

  private final Map<Integer, Export> exports = new HashMap<>();
  private final Map<Plan, SingleRun> singleRuns = new IdentityHashMap<>();
  private int lastSlot;

  /** A value of a scope's row as the queries inside that scope see it. */
  Expr export(Scope owner, Expr value) {
    for (Map.Entry<Integer, Export> known : exports.entrySet()) {
      if (known.getValue().owner().hasRowOf(owner) && known.getValue().value().equals(value)) {
        return new Expr.Parameter(known.getKey(), value.type());
      }
    }
    exports.put(--lastSlot, new Export(owner, value));
    return new Expr.Parameter(lastSlot, value.type());
  }

  /** Whether the expression reads a value that the scope exports. */
  boolean readsRowOf(Scope scope, Expr expression) {
    return Exprs.contains(
        expression,
        part -> part instanceof Expr.Parameter parameter && isOwner(scope, parameter.slot()));
  }

  /**
   * Notes the plan of a volatile {@code WITH} query, which must not be run anew for each row of a
   * scope that has the query.
   */
  void requireOneRun(Plan plan, WithQuery query, int position) {
    singleRuns.put(plan, new SingleRun(query, position));
  }

  Closure close(Plan plan, Scope scope) {
    Set<Expr.Parameter> free = new LinkedHashSet<>();
    collect(plan, free);
    boolean readsRow = free.stream().anyMatch(parameter -> isOwner(scope, parameter.slot()));
    if (readsRow && !singleRuns.isEmpty()) {
      Plans.walk(
          plan,
          operator -> {
            SingleRun run = singleRuns.get(operator);
            if (run != null && run.query().equals(scope.withQuery(run.query().name()))) {
              throw WithQuery.runsAgain(run.position());
            }
          });
    }
    return new Closure(
        free.stream().map(Expr.Parameter::slot).toList(),
        free.stream().map(parameter -> inline(parameter, scope)).toList(),
        readsRow);
  }

  /** An expression from inside a scope, over that scope's own row. */
  Expr inline(Expr expression, Scope scope) {
    return Exprs.rewrite(
        expression,
        part ->
            part instanceof Expr.Parameter parameter && isOwner(scope, parameter.slot())
                ? requireNonNull(exports.get(parameter.slot())).value()
                : part);
  }

  /** A view's plan, with slots that the rest of the statement does not use. */
  Plan adopt(Plan plan) {
    Map<Integer, Integer> fresh = new HashMap<>();
    return renumber(plan, slot -> fresh.computeIfAbsent(slot, old -> --lastSlot));
  }

  private static Plan renumber(Plan plan, UnaryOperator<Integer> slots) {
    Plan changed =
        plan.with(
            plan.inputs().stream().map(input -> renumber(input, slots)).toList(),
            expression -> Exprs.rewrite(expression, part -> renumber(part, slots)));
    return changed instanceof Plan.Lateral lateral
        ? new Plan.Lateral(
            lateral.left(),
            lateral.right(),
            lateral.outer(),
            lateral.slots().stream().map(slots).toList(),
            lateral.operands())
        : changed;
  }

  private static Expr renumber(Expr part, UnaryOperator<Integer> slots) {
    if (part instanceof Expr.Subquery query) {
      return new Expr.Subquery(
          query.use(),
          renumber(query.plan(), slots),
          query.slots().stream().map(slots).toList(),
          query.operands(),
          query.type());
    }
    return part instanceof Expr.Parameter parameter
        ? new Expr.Parameter(slots.apply(parameter.slot()), parameter.type())
        : part;
  }

  private boolean isOwner(Scope scope, int slot) {
    Export export = exports.get(slot);
    return export != null && export.owner().hasRowOf(scope);
  }

  private static void collect(Plan plan, Set<Expr.Parameter> free) {
    List<Plan> open =
        plan instanceof Plan.Lateral lateral ? List.of(lateral.left()) : plan.inputs();
    open.forEach(input -> collect(input, free));
    plan.expressions().forEach(expression -> collect(expression, free));
  }

  private static void collect(Expr expression, Set<Expr.Parameter> free) {
    if (expression instanceof Expr.Parameter parameter && parameter.slot() < 0) {
      free.add(parameter);
    }
    expression.operands().forEach(operand -> collect(operand, free));
  }
}
