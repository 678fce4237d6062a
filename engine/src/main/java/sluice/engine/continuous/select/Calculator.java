package sluice.engine.continuous.select;

import java.util.BitSet;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Evaluator;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Stage;
import sluice.values.column.Batch;

/** Filters and projects. */
public final class Calculator extends Stage {
  private final Evaluator evaluator;

  public Calculator(OperatorContext context, Node.Calc node, Operator next) {
    super(next);
    evaluator = new Evaluator(context, node.condition(), node.values());
  }

  @Override
  public void accept(Chunk chunk) {
    evaluator.run(chunk, result -> next.accept(chunk.select(result.passed(), result.output())));
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return evaluator.rehearse(rows, next::rehearse);
  }
}
