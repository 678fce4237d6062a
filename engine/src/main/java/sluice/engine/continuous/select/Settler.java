package sluice.engine.continuous.select;

import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.state.CachedState;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.column.RowCodec;

/** Nets out versions and their retractions, and hands on what is left when the inputs end. */
public final class Settler extends Stage {
  private final Ledger ledger;
  private final CachedState state;
  private final Emitter out;
  private final int width;

  public Settler(OperatorContext context, Node.Settle node, Operator next) {
    super(next);
    ledger = context.ledger();
    state = context.states().newState(true);
    out = new Emitter(node.fields(), next::accept);
    width = node.fields().size();
  }

  @Override
  public void accept(Chunk chunk) {
    ledger.absorb(chunk);
    for (int row = 0; row < chunk.size(); row++) {
      byte[] key = Keys.in(0).write(RowCodec.encode(chunk.rows(), row)).toArray();
      byte[] stored = state.get(key);
      long count =
          (stored == null ? 0 : new ByteReader(stored).readSigned())
              + (chunk.retracts(row) ? -1 : 1);
      if (count == 0) {
        state.delete(key);
      } else {
        state.put(key, new ByteWriter().writeSigned(count).toArray());
      }
    }
  }

  @Override
  protected void drain() {
    if (time.closing() != Long.MAX_VALUE) {
      return;
    }
    state.forEach(
        new byte[0],
        Keys.last(),
        entry -> {
          for (long count = new ByteReader(entry.value()).readSigned(); count > 0; count--) {
            RowCodec.read(new ByteReader(entry.key(), 1, entry.key().length), out.row(), 0, width);
            out.emit(0, false);
          }
          state.discard(entry.key());
        });
    out.flush();
  }
}
