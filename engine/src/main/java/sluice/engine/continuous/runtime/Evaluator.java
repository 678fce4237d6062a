package sluice.engine.continuous.runtime;

import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import sluice.values.column.Batch;
import sluice.values.column.Selection;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;

/**
 * An operator's condition and projections. It accounts for the rows that do not pass: those that
 * fail go to {@code error}, and those that the condition turns down are counted as filtered.
 */
public final class Evaluator {
  private final Program program;
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Exits exits;

  public Evaluator(OperatorContext context, Expr condition, List<Expr> projections) {
    program = SpreadProgram.compile(condition, projections);
    batch = context.batch();
    ledger = context.ledger();
    exits = context.exits();
  }

  /** Hands on the rows that pass, in as many parts as their size needs. */
  public void run(Chunk chunk, Consumer<Program.Result> next) {
    program.runInParts(
        chunk.rows(),
        batch.environment(),
        (rows, result) -> {
          Selection failed = exits.fail(chunk, result.failures());
          ledger.filter(
              chunk.origin(),
              chunk.newRows(rows) - chunk.newRows(result.passed()) - chunk.newRows(failed));
          next.accept(result);
        });
  }

  /** See {@link Operator#rehearse}. */
  public BitSet rehearse(Batch rows) {
    return rehearse(rows, output -> new BitSet());
  }

  /** The rows that would fail here, or whose output would fail {@code further} on. */
  public BitSet rehearse(Batch rows, Function<Batch, BitSet> further) {
    BitSet failing = new BitSet();
    program.runInParts(
        rows,
        batch.environment(),
        (part, result) -> failing.or(Operator.rehearse(result, further)));
    return failing;
  }
}
