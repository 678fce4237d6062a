package sluice.engine.continuous.unnest;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.Run;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.expand.Expansion;
import sluice.values.column.Batch;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.type.Field;

/** Repeats each row for the rows of set-returning functions. A row that gets none is filtered. */
public final class Expander extends Stage {
  private final Expansion expansion;
  private final Program arguments;
  private final List<Field> added;
  private final Emitter out;

  public Expander(Run run, Node.Expand node, Operator next) {
    super(run, next);
    expansion = new Expansion(node.functions());
    arguments = Programs.compile(Expr.TRUE, expansion.arguments());
    added = node.functions().added();
    out = new Emitter(node.fields(), next::accept);
  }

  @Override
  public void accept(Chunk all) {
    Program.Result result = run.evaluate(arguments, all);
    Chunk chunk = all.select(result.passed());
    out.from(Origin.uncounted(chunk.origin().code()));
    for (int row = 0; row < chunk.size(); row++) {
      List<@Nullable Object[]> values = new ArrayList<>();
      try {
        collect(expansion.rows(result.output(), row, run.environment()), values);
      } catch (SqlException error) {
        run.fail(chunk, List.of(new Failure(row, error)));
        continue;
      }
      emit(chunk, row, values);
    }
  }

  /** All of a row's values are made before any goes on, so that a row which fails has no effect. */
  private static void collect(
      Iterator<@Nullable Object[]> source, List<@Nullable Object[]> values) {
    int most = 1_000_000;
    while (source.hasNext()) {
      if (values.size() == most) {
        throw new SqlException(
            SqlState.PROGRAM_LIMIT_EXCEEDED, "one row expands to more than " + most + " rows");
      }
      values.add(source.next());
    }
  }

  private void emit(Chunk chunk, int row, List<@Nullable Object[]> values) {
    int fresh = chunk.retracts(row) ? 0 : 1;
    if (values.isEmpty()) {
      run.ledger().filter(chunk.origin(), fresh);
    } else {
      run.ledger().hold(chunk.origin().code(), fresh);
    }
    for (@Nullable Object[] value : values) {
      out.row().copy(chunk.rows(), row, 0);
      for (int c = 0; c < value.length; c++) {
        Values.append(added.get(c).type(), out.row().column(chunk.rows().width() + c), value[c]);
      }
      out.emit(chunk.position(row), chunk.retracts(row));
    }
  }

  @Override
  protected void drain() {
    out.flush();
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return Operator.rehearse(arguments.run(rows, run.environment()), passed -> new BitSet());
  }
}
