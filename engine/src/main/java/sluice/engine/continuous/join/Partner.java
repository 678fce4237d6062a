package sluice.engine.continuous.join;

import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Waiting;
import sluice.engine.continuous.state.CachedState;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.column.RowCodec;

/**
 * A row in a join's state.
 *
 * @param copies how many equal rows it stands for
 * @param matches how many rows of the other side it has met, where the join needs to know
 */
record Partner(byte[] key, long copies, long matches, byte[] waiting) {
  static Partner of(StateStore.Entry entry) {
    ByteReader in = new ByteReader(entry.value());
    return new Partner(entry.key(), in.readVarLong(), in.readVarLong(), in.read(in.remaining()));
  }

  /** Counts a row in or out of a side that keeps equal rows as one entry. */
  static void count(CachedState state, byte[] prefix, StreamJoin.Arrival row, long matches) {
    byte[] encoded = RowCodec.encode(row.chunk().rows(), row.row());
    byte[] key = Keys.join(prefix, Keys.ofRow(encoded));
    byte[] stored = state.get(key);
    if (stored == null && row.retracts()) {
      key = Keys.join(prefix, encoded);
      stored = state.get(key);
    }
    long copies =
        (stored == null ? 0 : new ByteReader(stored).readVarLong()) + (row.retracts() ? -1 : 1);
    if (copies > 0) {
      new Partner(key, copies, matches, row.waiting()).store(state);
    } else {
      state.delete(key);
    }
  }

  /** The stored value of one row that has just arrived. */
  static byte[] single(long matches, Chunk chunk, int row, ByteWriter scratch) {
    return Waiting.encodeAfter(scratch.clear().writeVarLong(1).writeVarLong(matches), chunk, row);
  }

  Partner withMatches(long count) {
    return new Partner(key, copies, count, waiting);
  }

  void store(CachedState state) {
    state.put(
        key,
        new ByteWriter(
                ByteWriter.sizeOfVarLong(copies)
                    + ByteWriter.sizeOfVarLong(matches)
                    + waiting.length)
            .writeVarLong(copies)
            .writeVarLong(matches)
            .write(waiting)
            .array());
  }
}
