package sluice.engine.plain;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Selection;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;

/**
 * Filters and projects. A failure is raised only after the rows before it, so a query whose {@code
 * LIMIT} is met by then succeeds wherever its batches end.
 */
final class Evaluation implements BatchSource {
  private final BatchSource input;
  private final Program program;
  private final Scope scope;
  private Batch batch = new Batch(0);

  /** The rows of the batch that have yet to be evaluated. */
  private Selection rest = Selection.NONE;

  private @Nullable SqlException failure;

  private Evaluation(BatchSource input, Program program, Scope scope) {
    this.input = input;
    this.program = program;
    this.scope = scope;
  }

  static Step step(Step input, Expr condition, List<Expr> values) {
    Program program = Programs.compile(condition, values);
    return scope -> new Evaluation(input.open(scope), program, scope);
  }

  @Override
  public @Nullable Batch next() {
    if (failure != null) {
      throw failure;
    }
    if (rest.isEmpty()) {
      Batch next = input.next();
      if (next == null) {
        return null;
      }
      batch = next;
      rest = Selection.all(next.size());
    }
    Program.Part part = program.runPart(batch, rest, scope);
    rest = rest.slice(part.rows(), rest.size());
    Program.Result result = part.result();
    if (result.failures().isEmpty()) {
      return result.output();
    }
    Failure first = result.failures().get(0);
    failure = first.error();
    int before = result.passed().filter(row -> row < first.row()).size();
    if (before == 0) {
      throw first.error();
    }
    return result.output().slice(0, before);
  }

  @Override
  public void close() {
    input.close();
  }
}
