package sluice.engine.continuous.union;

import java.util.Arrays;
import java.util.BitSet;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.Stage;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;

/** Passes on the rows of several inputs, under the least of their watermarks. */
public final class UnionAll {

  private final Operator next;
  private final long[] watermarks;

  public UnionAll(int inputs, Operator next) {

    this.next = next;
    watermarks = new long[inputs];
    Arrays.fill(watermarks, Timeline.NO_WATERMARK);
  }

  public Operator input(int index) {
    return new Stage(next) {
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
