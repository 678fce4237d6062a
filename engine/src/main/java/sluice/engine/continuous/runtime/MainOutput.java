package sluice.engine.continuous.runtime;

import java.util.BitSet;
import sluice.engine.continuous.plan.Dataflow;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.expression.Program;

/**
 * The last operator: it writes the result to the target. A row that the target refuses is an {@code
 * error}.
 */
public final class MainOutput implements Operator {
  private final Run run;
  private final Outlet outlet;

  public MainOutput(Run run, Dataflow.Sink sink) {
    this.run = run;
    outlet = run.outlet(sink);
  }

  @Override
  public void begin(Timeline time) {
    outlet.begin(time);
  }

  @Override
  public void accept(Chunk chunk) {
    Program.Result result = outlet.write(chunk);
    run.fail(chunk, result.failures());
    run.deliver(chunk.select(result.passed(), result.output()));
  }

  @Override
  public void finish() {}

  @Override
  public BitSet rehearse(Batch rows) {
    return Operator.rehearse(outlet.admit(rows), admitted -> new BitSet());
  }
}
