package sluice.engine.continuous.over;

import java.util.Arrays;
import java.util.List;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.HeldChunks;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Sequence;
import sluice.engine.continuous.state.Timers;
import sluice.values.Lists;
import sluice.values.bytes.Keys;
import sluice.values.changelog.Timeline;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.column.RowCodec;
import sluice.values.column.Selection;
import sluice.values.compile.Programs;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.SortKey;

/**
 * {@code OVER} aggregates on a {@code RANGE} frame. Rows that sort as equal are peers, and see each
 * other.
 */
public final class RangeFrame extends Frame {
  /**
   * The section of state that takes peers beyond what memory holds. It is empty between batches.
   */
  private static final int PEERS = 2;

  private final CurrentBatch batch;
  private final Sequence sequence;
  private final int column;
  private final long span;
  private final Timers leaving;

  /** The peers from earlier chunks, each with the key of its partition after its own columns. */
  private final HeldChunks earlierPeers;

  private final int width;
  private final int keyWidth;
  private final Program sortValues;
  private final KeyCodec order;
  private byte[] peersKey = new byte[0];

  public RangeFrame(OperatorContext context, Node.RangeOver node, Operator next) {
    super(context, node.partition(), node.calls(), node.span() >= 0, node.fields(), next);
    batch = context.batch();
    sequence = context.sequence();
    column = node.time();
    span = node.span();
    List<SortKey> keys =
        Lists.concat(
            List.of(new SortKey(Exprs.column(node.fields(), column), false, false)), node.ties());
    sortValues = Programs.compile(Expr.TRUE, keys.stream().map(SortKey::value).toList());
    order = KeyCodec.sorting(keys);
    leaving = new Timers(state, ROWS);
    width = node.input().fields().size();
    keyWidth = node.partition().size();
    earlierPeers = new HeldChunks(() -> state, PEERS, context.batch());
  }

  @Override
  void addAll(Partitioner.Keyed rows) {
    // The sorter before this operator has already diverted the rows on which a sort key fails.
    Chunk chunk = rows.chunk();
    int[] ids = new int[chunk.size()];
    int first = 0;
    for (int row = 0; row < ids.length; ) {
      Batch sorted =
          sortValues
              .runPart(chunk.rows(), Selection.range(row, ids.length), batch.environment())
              .result()
              .orThrow();
      for (int place = 0; place < sorted.size(); place++, row++) {
        byte[] key = order.encode(sorted, place);
        if (!Arrays.equals(key, peersKey)) {
          emitEarlierPeers();
          for (; first < row; first++) {
            emit(chunk, first, ids[first]);
          }
        }
        peersKey = key;
        ids[row] = add(rows, row);
      }
    }
    Chunk last =
        chunk
            .withRows(chunk.rows().with(rows.values().project(0, keyWidth)))
            .select(Selection.range(first, ids.length));
    earlierPeers.add(Chunk.of(last.rows(), last.positions(), null, last.origin()));
  }

  /** Adds a row to its partition, and returns that. */
  private int add(Partitioner.Keyed rows, int row) {
    long at = rows.chunk().rows().longs(column).get(row);
    expire(at);
    int partition = partitionOf(rows.values(), row);
    partitions.accumulate(rows.values(), row, partition, false);
    partitions.count(partition, 1);

    if (span >= 0) {
      leaving.set(
          Timeline.plus(at, span + 1),
          Keys.join(new byte[0], sequence.next()),
          RowCodec.encode(rows.values(), row));
    }
    return partition;
  }

  private void emitEarlierPeers() {
    for (int i = 0; i < earlierPeers.size(); i++) {
      Chunk held = earlierPeers.get(i);
      Chunk peers = held.withRows(held.rows().project(0, width));
      Batch keys = held.rows().project(width, width + keyWidth);
      for (int row = 0; row < peers.size(); row++) {
        emit(peers, row, partitionOf(keys, row));
      }
    }
    earlierPeers.clear();
  }

  private void expire(long upTo) {
    leaving.fire(
        upTo,
        (due, arrival, stored) -> {
          Batch values = decode(stored);
          int partition = partitionOf(values, 0);
          partitions.accumulate(values, 0, partition, true);
          partitions.count(partition, -1);
        });
  }

  /** Peers are released together, so none is left for a later batch. */
  @Override
  protected void drain() {
    emitEarlierPeers();
    expire(time.closing());
    super.drain();
  }
}
