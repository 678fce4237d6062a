package sluice.values.plan;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;

/** Inspects whole plans, the plans of their subqueries included. */
public final class Plans {
  private Plans() {}

  /** The ids of the relations that the plan reads. */
  public static Set<Long> relations(Plan plan) {
    Set<Long> found = new LinkedHashSet<>();
    walk(
        plan,
        node -> {
          if (node instanceof Plan.Scan scan) {
            found.add(scan.relation());
          }
        });
    return found;
  }

  /** Visits every operator, each before its inputs. */
  public static void walk(Plan plan, Consumer<Plan> visitor) {
    visitor.accept(plan);
    plan.inputs().forEach(input -> walk(input, visitor));
    plan.expressions().forEach(expression -> walk(expression, visitor));
  }

  /** Visits every operator of the subqueries in an expression. */
  public static void walk(Expr expression, Consumer<Plan> visitor) {
    if (expression instanceof Expr.Subquery subquery) {
      walk(subquery.plan(), visitor);
    }
    expression.operands().forEach(operand -> walk(operand, visitor));
  }
}
