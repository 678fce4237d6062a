package sluice.flink.host;

import java.util.BitSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.job.Sender;
import sluice.job.Watermarks;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;

/**
 * Passes the rows of a task's shards on to the fragment above, as one sender with the least of
 * their watermarks.
 */
final class Relay {
  private final Outbox outbox;
  private final int shards;
  private final Supplier<Operator> receiver;
  private final Watermarks watermarks = new Watermarks(Timeline.NO_WATERMARK);
  private @Nullable Operator understudy;

  /** The receiver makes a copy of the operator that takes the rows, which only rehearses them. */
  Relay(Outbox outbox, int shards, Supplier<Operator> receiver) {
    this.outbox = outbox;
    this.shards = shards;
    this.receiver = receiver;
  }

  /** The last operator of the shard that has this place in its task. */
  Operator output(OperatorContext context, int place) {
    Sender shard = new Sender(place, shards, false);
    return new Operator() {
      private Timeline time = Timeline.still(Timeline.NO_WATERMARK);

      @Override
      public void begin(Timeline batchTime) {
        time = batchTime;
      }

      @Override
      public void accept(Chunk chunk) {
        outbox.send(context, chunk, time, watermarks.meeting(shard));
      }

      @Override
      public void finish() {
        watermarks.move(shard, time.closing());
      }

      @Override
      public BitSet rehearse(Batch rows) {
        if (understudy == null) {
          understudy = receiver.get();
        }
        return understudy.rehearse(rows);
      }
    };
  }

  void announce() {
    outbox.announce(watermarks.reached(), shards == 0);
  }
}
