package sluice.engine.operator;

import java.util.BitSet;
import sluice.engine.column.Batch;
import sluice.engine.dataflow.Chunk;
import sluice.engine.dataflow.Node;
import sluice.engine.dataflow.Operator;
import sluice.engine.dataflow.Run;
import sluice.engine.dataflow.SpreadProgram;
import sluice.engine.dataflow.Stage;
import sluice.engine.expression.Program;

/** Filters and projects. */
final class Calculator extends Stage {
  private final Program program;

  Calculator(Run run, Node.Calc node, Operator next) {
    super(run, next);
    program = SpreadProgram.compile(node.condition(), node.values());
  }

  @Override
  public void accept(Chunk chunk) {
    Program.Result result = run.evaluate(program, chunk);
    next.accept(chunk.select(result.passed(), result.output()));
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return Operator.rehearse(program.run(rows, run.environment()), next::rehearse);
  }
}
