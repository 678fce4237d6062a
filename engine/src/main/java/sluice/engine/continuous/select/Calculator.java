package sluice.engine.continuous.select;

import java.util.BitSet;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.Run;
import sluice.engine.continuous.runtime.SpreadProgram;
import sluice.engine.continuous.runtime.Stage;
import sluice.values.column.Batch;
import sluice.values.expression.Program;

/** Filters and projects. */
public final class Calculator extends Stage {
  private final Program program;

  public Calculator(Run run, Node.Calc node, Operator next) {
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
