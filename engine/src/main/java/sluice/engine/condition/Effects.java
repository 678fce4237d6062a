package sluice.engine.condition;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.resolve.Functions;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** What evaluating an expression can do besides giving a value, which limits where it may move. */
public final class Effects {
  private static final Set<String> COMPARISONS = Set.of("=", "<>", "<", "<=", ">", ">=");
  private static final List<Kind> WIDER_NUMBERS =
      List.of(Kind.SMALLINT, Kind.INTEGER, Kind.BIGINT, Kind.NUMERIC);

  private Effects() {}

  /** Whether the expression may fail on some row. It errs towards yes. */
  public static boolean canFail(Expr expression) {
    return Exprs.contains(expression, Effects::canFailItself);
  }

  /** Whether two evaluations on one row may differ. */
  public static boolean isVolatile(Expr expression) {
    return Exprs.contains(
        expression,
        part ->
            part instanceof Expr.Subquery subquery
                ? isVolatile(subquery.plan())
                : part instanceof Expr.Call call
                        && Functions.volatility(call) == Volatility.VOLATILE
                    || part instanceof Expr.JavaCall own && !own.deterministic());
  }

  public static boolean isVolatile(Plan plan) {
    return any(plan, Effects::isVolatile);
  }

  /** Whether the expression reads a value of an outer query's row. */
  public static boolean isCorrelated(Expr expression) {
    return Exprs.contains(
        expression, part -> part instanceof Expr.Parameter parameter && parameter.slot() < 0);
  }

  /** Whether the plan may read a value of an outer query's row. */
  public static boolean isCorrelated(Plan plan) {
    return any(plan, Effects::isCorrelated);
  }

  public static boolean hasSubquery(Expr expression) {
    return Exprs.contains(expression, part -> part instanceof Expr.Subquery);
  }

  private static boolean any(Plan plan, Predicate<Expr> test) {
    return plan.expressions().stream().anyMatch(test)
        || plan.inputs().stream().anyMatch(input -> any(input, test));
  }

  private static boolean canFailItself(Expr part) {
    if (part instanceof Expr.Call call) {
      return !COMPARISONS.contains(call.name());
    }
    if (part instanceof Expr.Quantified quantified) {
      return !quantified.signature().startsWith("=(");
    }
    if (part instanceof Expr.Cast cast) {
      return !widens(cast.operand().type(), cast.type());
    }
    return part instanceof Expr.Subquery || part instanceof Expr.JavaCall;
  }

  private static boolean widens(SqlType from, SqlType to) {
    int rank = WIDER_NUMBERS.indexOf(from.kind());
    return to.equals(from.unlimited())
        || to.kind() == Kind.TEXT
        || (rank >= 0 && to.precision() == SqlType.ANY && WIDER_NUMBERS.indexOf(to.kind()) > rank)
        || (to.kind() == Kind.DOUBLE && from.isLong() && (rank >= 0 || from.kind() == Kind.REAL));
  }
}
