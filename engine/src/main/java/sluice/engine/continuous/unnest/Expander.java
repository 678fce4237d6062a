package sluice.engine.continuous.unnest;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Evaluator;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.expand.Expansion;
import sluice.values.column.Batch;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Failure;
import sluice.values.plan.Expr;
import sluice.values.type.Field;

/** Repeats each row for the rows of set-returning functions. A row that gets none is filtered. */
public final class Expander extends Stage {
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Exits exits;
  private final Expansion expansion;
  private final Evaluator arguments;
  private final List<Field> added;
  private final Emitter out;

  public Expander(OperatorContext context, Node.Expand node, Operator next) {
    super(next);
    batch = context.batch();
    ledger = context.ledger();
    exits = context.exits();
    expansion = new Expansion(node.functions());
    arguments = new Evaluator(context, Expr.TRUE, expansion.arguments());
    added = node.functions().added();
    out = new Emitter(node.fields(), next::accept);
  }

  @Override
  public void accept(Chunk all) {
    arguments.run(all, result -> expand(all.select(result.passed()), result.output()));
  }

  private void expand(Chunk chunk, Batch operands) {
    out.from(Origin.uncounted(chunk.origin().code()));
    for (int row = 0; row < chunk.size(); row++) {
      List<@Nullable Object[]> values = new ArrayList<>();
      try {
        collect(expansion.rows(operands, row, batch.environment()), values);
      } catch (SqlException error) {
        exits.fail(chunk, List.of(new Failure(row, error)));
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
      ledger.filter(chunk.origin(), fresh);
    } else {
      ledger.hold(chunk.origin().code(), fresh);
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
    return arguments.rehearse(rows);
  }
}
