package sluice.engine.plain;

import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;

/** {@code OFFSET} and {@code LIMIT}. It closes its input as soon as it has enough. */
final class Limiting implements BatchSource {
  /** The row counts of the latest opening, which a sort below asks for as it opens. */
  private static final class Counts {
    long skipped;
    long returned;

    long wanted() {
      return skipped + Math.min(returned, Long.MAX_VALUE - skipped);
    }
  }

  private final BatchSource input;
  private long toSkip;
  private long toReturn;

  private Limiting(BatchSource input, Counts counts) {
    this.input = input;
    toSkip = counts.skipped;
    toReturn = counts.returned;
  }

  static Step step(Plan.Limit plan, Steps steps) {
    Counts counts = new Counts();
    Step input = steps.firstRows(plan.input(), scope -> counts.wanted());
    return scope ->
        new Deferred(
            () -> {
              counts.skipped =
                  count(
                      plan.offset(),
                      scope,
                      0,
                      "OFFSET",
                      SqlState.INVALID_ROW_COUNT_IN_RESULT_OFFSET_CLAUSE);
              counts.returned =
                  count(
                      plan.count(),
                      scope,
                      Long.MAX_VALUE,
                      "LIMIT",
                      SqlState.INVALID_ROW_COUNT_IN_LIMIT_CLAUSE);
              return new Limiting(new Deferred(() -> input.open(scope)), counts);
            });
  }

  @Override
  public @Nullable Batch next() {
    Batch batch = toReturn == 0 ? null : input.next();
    if (batch == null) {
      return null;
    }
    int from = (int) Math.min(toSkip, batch.size());
    int count = (int) Math.min(toReturn, batch.size() - from);
    toSkip -= from;
    toReturn -= count;
    if (toReturn == 0) {
      input.close();
    }
    return batch.slice(from, from + count);
  }

  @Override
  public void close() {
    input.close();
  }

  private static long count(
      Expr expression, Scope scope, long absent, String clause, SqlState negative) {
    long count = Programs.evaluate(expression, scope) instanceof Long given ? given : absent;
    if (count < 0) {
      throw new SqlException(negative, clause + " must not be negative");
    }
    return count;
  }
}
