package sluice.engine.operator;

import sluice.engine.codec.ByteReader;
import sluice.engine.codec.ByteWriter;
import sluice.engine.codec.RowCodec;
import sluice.engine.dataflow.Chunk;
import sluice.engine.dataflow.Emitter;
import sluice.engine.dataflow.Node;
import sluice.engine.dataflow.Operator;
import sluice.engine.dataflow.Run;
import sluice.engine.dataflow.Stage;
import sluice.engine.state.CachedState;
import sluice.engine.state.Keys;

/** Nets out versions and their retractions, and hands on what is left when the inputs end. */
final class Settler extends Stage {
  private final CachedState state;
  private final Emitter out;
  private final int width;

  Settler(Run run, Node.Settle node, Operator next) {
    super(run, next);
    state = run.newState(true);
    out = new Emitter(node.fields(), next::accept);
    width = node.fields().size();
  }

  @Override
  public void accept(Chunk chunk) {
    run.ledger().absorb(chunk);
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
