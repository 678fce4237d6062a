package sluice.engine.continuous.over;

import static java.util.Objects.requireNonNull;

import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.values.bytes.Keys;
import sluice.values.column.RowCodec;

/**
 * {@code OVER} aggregates on a {@code ROWS} frame. A partition's count is the number of rows it has
 * seen.
 */
public final class RowsFrame extends Frame {
  private final long from;
  private final long to;

  public RowsFrame(OperatorContext context, Node.RowsOver node, Operator next) {
    super(context, node.partition(), node.calls(), node.from() >= 0, node.fields(), next);
    from = node.from();
    to = node.to();
  }

  @Override
  void addAll(Partitioner.Keyed rows) {
    for (int row = 0; row < rows.chunk().size(); row++) {
      add(rows, row);
    }
  }

  private void add(Partitioner.Keyed rows, int row) {
    int partition = partitionOf(rows.values(), row);
    long index = partitions.rows(partition);
    partitions.count(partition, 1);
    byte[] prefix = Keys.in(ROWS).write(rows.key(row)).toArray();
    if (from >= 0 || to > 0) {
      state.put(Keys.join(prefix, index), RowCodec.encode(rows.values(), row));
    }
    if (to == 0) {
      partitions.accumulate(rows.values(), row, partition, false);
    } else if (index >= to) {
      move(Keys.join(prefix, index - to), partition, false);
    }
    if (from >= 0 && index > from) {
      move(Keys.join(prefix, index - from - 1), partition, true);
    }
    emit(rows.chunk(), row, partition);
  }

  /** Moves a stored row into the frame or out of it. */
  private void move(byte[] key, int partition, boolean out) {
    partitions.accumulate(decode(requireNonNull(state.get(key))), 0, partition, out);
    if (out || from < 0) {
      state.discard(key);
    }
  }
}
