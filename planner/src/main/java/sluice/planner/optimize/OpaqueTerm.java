package sluice.planner.optimize;

import java.util.Set;
import java.util.function.Supplier;
import org.apache.calcite.plan.Strong;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlSpecialOperator;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;

/**
 * One {@code AND} term as an operator of Calcite's, whose operands are the columns that it reads.
 */
final class OpaqueTerm extends SqlSpecialOperator {
  private static final Set<String> COMPARISONS = Set.of("=", "<>", "<", "<=", ">", ">=");

  private final int number;
  private final Expr term;

  /** Terms are numbered in the order they are tested. Column {@code i} is operand {@code i}. */
  OpaqueTerm(int number, Expr term) {
    super("term" + number, SqlKind.OTHER_FUNCTION);
    this.number = number;
    this.term = term;
  }

  static OpaqueTerm of(RexNode call) {
    return (OpaqueTerm) ((RexCall) call).getOperator();
  }

  int number() {
    return number;
  }

  Expr term() {
    return term;
  }

  /**
   * A term that is NULL when any of its columns is lets Calcite make an outer join an inner one.
   */
  @Override
  public Supplier<Strong.Policy> getStrongPolicyInference() {
    boolean strict =
        term instanceof Expr.Call call
            && COMPARISONS.contains(call.name())
            && call.operands().stream().allMatch(OpaqueTerm::isColumnOrFixed);
    return () -> strict ? Strong.Policy.ANY : Strong.Policy.AS_IS;
  }

  private static boolean isColumnOrFixed(Expr value) {
    return value instanceof Expr.Cast cast
        ? isColumnOrFixed(cast.operand())
        : value instanceof Expr.ColumnRef || Exprs.within(value, 0, 0);
  }
}
