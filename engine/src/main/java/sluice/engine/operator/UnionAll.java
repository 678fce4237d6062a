package sluice.engine.operator;

import java.util.Arrays;
import java.util.BitSet;
import sluice.engine.column.Batch;
import sluice.engine.dataflow.Chunk;
import sluice.engine.dataflow.Operator;
import sluice.engine.dataflow.Run;
import sluice.engine.dataflow.Stage;
import sluice.engine.dataflow.Timeline;

/** Passes on the rows of several inputs, under the least of their watermarks. */
final class UnionAll {
  private final Run run;
  private final Operator next;
  private final long[] watermarks;

  UnionAll(Run run, int inputs, Operator next) {
    this.run = run;
    this.next = next;
    watermarks = new long[inputs];
    Arrays.fill(watermarks, Timeline.NO_WATERMARK);
  }

  Operator input(int index) {
    return new Stage(run, next) {
      @Override
      protected Timeline outputTime(Timeline input) {
        watermarks[index] = input.closing();
        return input.atMost(Arrays.stream(watermarks).min().orElseThrow());
      }

      @Override
      public void accept(Chunk chunk) {
        next.accept(chunk);
      }

      @Override
      public BitSet rehearse(Batch rows) {
        return next.rehearse(rows);
      }
    };
  }
}
