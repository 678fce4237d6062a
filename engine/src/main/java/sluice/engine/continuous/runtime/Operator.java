package sluice.engine.continuous.runtime;

import java.util.BitSet;
import java.util.function.Function;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.expression.Program;

/**
 * A stage of a continuous query. For each batch of an input above it, it sees {@code begin}, any
 * number of chunks, then {@code finish}.
 */
public interface Operator {
  /** Starts a batch. Timers up to the opening watermark have already fired. */
  void begin(Timeline time);

  void accept(Chunk chunk);

  /**
   * Ends the batch: fires what the closing watermark is due, and hands on everything it holds back.
   */
  void finish();

  /**
   * Which of these rows would fail here, or further on before any state, without any effect. An
   * operator with state asks this so that a row that is going to fail leaves no trace in it.
   */
  default BitSet rehearse(Batch rows) {
    return new BitSet();
  }

  /** Rehearses a program, and then what follows it on the rows that pass. */
  static BitSet rehearse(Program.Result result, Function<Batch, BitSet> further) {
    BitSet failing = new BitSet();
    result.failures().forEach(failure -> failing.set(failure.row()));
    further.apply(result.output()).stream().forEach(row -> failing.set(result.passed().get(row)));
    return failing;
  }
}
