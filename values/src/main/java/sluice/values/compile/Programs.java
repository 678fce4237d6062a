package sluice.values.compile;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;

/** Turns expressions into programs. */
public final class Programs {
  private static final int REMEMBERED_CHARACTERS = 16_384;
  private static final RecentValues<Key, Program> PROGRAMS = new RecentValues<>(2048);

  private record Key(Expr condition, List<Expr> projections) {}

  private Programs() {}

  public static Program compile(Expr condition, List<Expr> projections) {
    try {
      if (condition.equals(Expr.TRUE) && projections.stream().allMatch(FusedProgram::needsNoCode)) {
        return new FusedProgram(condition, projections);
      }
      if (weight(condition) + weight(projections) > REMEMBERED_CHARACTERS) {
        return new FusedProgram(condition, projections);
      }
      return PROGRAMS.get(
          new Key(condition, List.copyOf(projections)),
          key -> new FusedProgram(key.condition(), key.projections()));
    } catch (StackOverflowError tooDeep) {
      throw new SqlException(SqlState.STATEMENT_TOO_COMPLEX, "an expression is nested too deeply")
          .withHint("Split it among several queries.");
    }
  }

  /** The value of an expression that reads no column. */
  public static @Nullable Object evaluate(Expr expression, Environment environment) {
    if (DirectValue.covers(expression)) {
      return DirectValue.evaluate(expression, environment);
    }
    Batch result = compile(Expr.TRUE, List.of(expression)).run(new Batch(1), environment).orThrow();
    return Values.get(expression.type(), result.column(0), 0);
  }

  /**
   * Roughly what remembering an expression keeps alive. A program holds on to the last result of a
   * subquery, which has no bound, so that is never remembered.
   */
  private static long weight(Expr expression) {
    if (expression instanceof Expr.Subquery) {
      return Integer.MAX_VALUE;
    }
    return expression instanceof Expr.Constant constant && constant.text() != null
        ? constant.text().length() + 1L
        : weight(expression.operands()) + 1;
  }

  private static long weight(List<Expr> expressions) {
    long total = 0;
    for (Expr expression : expressions) {
      total += weight(expression);
    }
    return total;
  }
}
