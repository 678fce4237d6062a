package sluice.planner.bind;

import java.util.List;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;
import sluice.values.type.SqlType;

/** Builds the expressions that are not calls, and tells how fixed an expression is. */
final class Forms {
  private Forms() {}

  static Expr not(Expr operand) {
    return test(Expr.Form.NOT, operand);
  }

  static Expr isNull(Expr operand) {
    return test(Expr.Form.IS_NULL, operand);
  }

  static Expr or(List<Expr> terms) {
    return terms.size() == 1
        ? terms.get(0)
        : new Expr.Special(Expr.Form.OR, List.copyOf(terms), SqlType.BOOLEAN);
  }

  static Expr test(Expr.Form form, Expr... operands) {
    return new Expr.Special(form, List.of(operands), SqlType.BOOLEAN);
  }

  static Expr choice(Expr condition, Expr then, Expr otherwise) {
    return new Expr.Special(Expr.Form.CASE, List.of(condition, then, otherwise), otherwise.type());
  }

  static boolean readsColumn(Expr expression) {
    return Exprs.contains(expression, Expr.ColumnRef.class::isInstance);
  }

  /** Whether the expression calls a function that may give another value each time. */
  static boolean isVolatile(Expr expression) {
    return Exprs.contains(
        expression,
        part ->
            part instanceof Expr.Call call && Functions.volatility(call) == Volatility.VOLATILE
                || part instanceof Expr.JavaCall own && !own.deterministic());
  }

  /** Whether the value depends on nothing but the row and the settings. */
  static boolean isRepeatable(Expr expression) {
    return !Exprs.contains(
        expression,
        part ->
            part instanceof Expr.Parameter
                || part instanceof Expr.Subquery
                || part instanceof Expr.JavaCall
                || part instanceof Expr.Call call
                    && Functions.volatility(call) != Volatility.IMMUTABLE
                    && Functions.volatility(call) != Volatility.STABLE);
  }
}
