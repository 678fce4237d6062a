package sluice.engine.rank;

import java.util.List;
import sluice.engine.codec.KeyCodec;
import sluice.engine.dataflow.Chunk;
import sluice.engine.dataflow.Emitter;
import sluice.engine.dataflow.Node;
import sluice.engine.dataflow.Operator;
import sluice.engine.dataflow.Partitioner;
import sluice.engine.dataflow.Run;
import sluice.engine.dataflow.Stage;
import sluice.engine.dataflow.Timeline;
import sluice.engine.dataflow.Waiting;
import sluice.engine.plan.SortKey;
import sluice.engine.state.Keys;
import sluice.engine.state.Timers;

/**
 * Hands rows on in order of event time, then of any further sort keys, then of arrival, once no
 * earlier or equal one can come.
 */
public final class TimeSorter extends Stage {
  private final int column;
  private final int width;
  private final Partitioner tieValues;
  private final KeyCodec ties;
  private final Timers waiting;
  private final Emitter out;

  public TimeSorter(Run run, Node.TimeOrder node, Operator next) {
    super(run, next);
    column = node.time();
    width = node.fields().size();
    tieValues = new Partitioner(List.of(), node.ties().stream().map(SortKey::value).toList());
    ties = KeyCodec.sorting(node.ties());
    waiting = run.newTimers(run.newState(true), 0);
    out = new Emitter(node.fields(), next::accept);
  }

  @Override
  public void accept(Chunk all) {
    Partitioner.Keyed keyed = tieValues.apply(run, all);
    Chunk chunk = keyed.chunk();
    run.ledger().absorb(chunk);
    for (int row = 0; row < chunk.size(); row++) {
      long due = Timeline.plus(chunk.rows().longs(column).get(row), 1);
      waiting.set(
          due,
          Keys.join(ties.encode(keyed.values(), row), run.nextSequence()),
          Waiting.encode(chunk, row));
    }
  }

  /**
   * Rows that are on time fall due after they arrive, so releasing at the end of the batch gives
   * each its own position.
   */
  @Override
  protected void drain() {
    waiting.fire(
        time.closing(),
        (due, arrival, row) -> {
          Waiting.release(row, width, run, out);
          out.emit(time.reaching(due), false);
        });
    out.flush();
  }
}
