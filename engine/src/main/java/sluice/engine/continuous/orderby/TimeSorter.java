package sluice.engine.continuous.orderby;

import java.util.List;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Sequence;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.runtime.Waiting;
import sluice.engine.continuous.state.Timers;
import sluice.values.bytes.Keys;
import sluice.values.changelog.Timeline;
import sluice.values.codec.KeyCodec;
import sluice.values.plan.SortKey;

/**
 * Hands rows on in order of event time, then of any further sort keys, then of arrival, once no
 * earlier or equal one can come.
 */
public final class TimeSorter extends Stage {
  private final Ledger ledger;
  private final Sequence sequence;
  private final int column;
  private final int width;
  private final Partitioner tieValues;
  private final KeyCodec ties;
  private final Timers waiting;
  private final Emitter out;

  public TimeSorter(OperatorContext context, Node.TimeOrder node, Operator next) {
    super(next);
    ledger = context.ledger();
    sequence = context.sequence();
    column = node.time();
    width = node.fields().size();
    tieValues =
        new Partitioner(context, List.of(), node.ties().stream().map(SortKey::value).toList());
    ties = KeyCodec.sorting(node.ties());
    waiting = context.deadlines().newTimers(context.states().newState(true), 0);
    out = new Emitter(node.fields(), next::accept);
  }

  @Override
  public void accept(Chunk chunk) {
    tieValues.run(chunk, this::take);
  }

  private void take(Partitioner.Keyed keyed) {
    Chunk chunk = keyed.chunk();
    ledger.absorb(chunk);
    for (int row = 0; row < chunk.size(); row++) {
      long due = Timeline.plus(chunk.rows().longs(column).get(row), 1);
      waiting.set(
          due,
          Keys.join(ties.encode(keyed.values(), row), sequence.next()),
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
          Waiting.release(row, width, ledger, out);
          out.emit(time.reaching(due), false);
        });
    out.flush();
  }
}
