package sluice.engine.continuous.over;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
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
  private final CurrentBatch batch;
  private final Sequence sequence;
  private final int column;
  private final long span;
  private final Timers leaving;
  private final List<Peer> peers = new ArrayList<>();
  private final Program sortValues;
  private final KeyCodec order;
  private byte[] peersKey = new byte[0];

  private record Peer(Chunk chunk, int row, int partition) {}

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
  }

  @Override
  void addAll(Partitioner.Keyed rows) {
    // The sorter before this operator has already diverted the rows on which a sort key fails.
    Batch sorted = sortValues.run(rows.chunk().rows(), batch.environment()).orThrow();
    for (int row = 0; row < sorted.size(); row++) {
      byte[] key = order.encode(sorted, row);
      if (!Arrays.equals(key, peersKey)) {
        emitPeers();
      }
      peersKey = key;
      add(rows, row);
    }
  }

  private void add(Partitioner.Keyed rows, int row) {
    long at = rows.chunk().rows().longs(column).get(row);
    expire(at);
    int partition = partitionOf(rows.values(), row);
    partitions.accumulate(rows.values(), row, partition, false);
    partitions.count(partition, 1);
    peers.add(new Peer(rows.chunk(), row, partition));
    if (span >= 0) {
      leaving.set(
          Timeline.plus(at, span + 1),
          Keys.join(new byte[0], sequence.next()),
          RowCodec.encode(rows.values(), row));
    }
  }

  private void emitPeers() {
    peers.forEach(peer -> emit(peer.chunk, peer.row, peer.partition));
    peers.clear();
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
    emitPeers();
    expire(time.closing());
    super.drain();
  }
}
