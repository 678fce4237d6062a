package sluice.engine.continuous.over;

import java.util.BitSet;
import java.util.List;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.state.CachedState;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.RowCodec;

/** {@code lag}. Each partition stores its last values, oldest first, as one entry. */
public final class EarlierValue extends Stage {
  private final Ledger ledger;
  private final Node.Lag node;
  private final Partitioner partitioner;
  private final CachedState state;
  private final Emitter out;

  public EarlierValue(OperatorContext context, Node.Lag node, Operator next) {
    super(next);
    ledger = context.ledger();
    this.node = node;
    out = new Emitter(node.fields(), next::accept);
    partitioner =
        new Partitioner(context, node.partition(), List.of(node.value(), node.fallback()));
    state = context.states().newState(true);
  }

  @Override
  public void accept(Chunk chunk) {
    partitioner.run(chunk, this::take);
  }

  private void take(Partitioner.Keyed keyed) {
    Chunk chunk = keyed.chunk();
    ledger.absorb(chunk);
    Column values = keyed.values().column(node.partition().size());
    Column fallbacks = keyed.values().column(node.partition().size() + 1);
    out.from(Origin.uncounted(chunk.origin().code()));
    for (int row = 0; row < chunk.size(); row++) {
      byte[] key = Keys.in(0, keyed.key(row));
      byte[] stored = state.get(key);
      ByteReader in = new ByteReader(stored == null ? new byte[1] : stored);
      long count = in.readVarLong();
      out.row().copy(chunk.rows(), row, 0);
      ColumnBuilder earlier = out.row().column(chunk.rows().width());
      if (count == node.distance()) {
        RowCodec.readValue(in, earlier);
      } else {
        earlier.appendFrom(fallbacks, row);
      }
      ByteWriter kept =
          new ByteWriter()
              .writeVarLong(Math.min(count + 1, node.distance()))
              .write(in.read(in.remaining()));
      RowCodec.writeValue(values, row, kept);
      state.put(key, kept.toArray());
      out.emit(chunk.position(row), false);
    }
  }

  @Override
  protected void drain() {
    out.flush();
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return partitioner.rehearse(rows);
  }
}
