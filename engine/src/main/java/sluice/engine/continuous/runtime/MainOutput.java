package sluice.engine.continuous.runtime;

import java.util.BitSet;
import java.util.function.Consumer;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;

/**
 * The last operator: it writes the result to the target. A row that the target refuses is an {@code
 * error}.
 */
final class MainOutput implements Operator {
  private final Outlet outlet;
  private final Exits exits;
  private final Consumer<Chunk> delivered;

  MainOutput(Outlet outlet, Exits exits, Consumer<Chunk> delivered) {
    this.outlet = outlet;
    this.exits = exits;
    this.delivered = delivered;
  }

  @Override
  public void begin(Timeline time) {
    outlet.begin(time);
  }

  @Override
  public void accept(Chunk chunk) {
    outlet.write(
        chunk,
        result -> {
          exits.fail(chunk, result.failures());
          delivered.accept(chunk.select(result.passed(), result.output()));
        });
  }

  @Override
  public void finish() {}

  @Override
  public BitSet rehearse(Batch rows) {
    BitSet failing = new BitSet();
    outlet.admit(rows, result -> result.failures().forEach(failure -> failing.set(failure.row())));
    return failing;
  }
}
