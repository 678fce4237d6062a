package sluice.engine.aggregate;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.column.RowCodec;

/**
 * Holds a group's rows as a sorted multiset, for {@code DISTINCT} and for a {@code min} or {@code
 * max} that can retract. Rows that are equal but look different, as 1.0 and 1.00 do, are entries of
 * their own, so a result shows only what is still there.
 */
final class CountedRows extends HoldingAccumulator<CountedRows.State> {
  private static final int ENTRY_BYTES = 104;

  /** What the result needs of the distinct rows. */
  enum Use {
    FIRST,
    COUNT,
    ALL
  }

  /** An entry's bytes are its key, then its row. */
  static final class State {
    private final TreeMap<byte[], Copies> entries = new TreeMap<>(Arrays::compareUnsigned);
    private long distinct;
    private long bytes;
  }

  private static final class Copies {
    final int keyLength;
    long count;

    Copies(int keyLength) {
      this.keyLength = keyLength;
    }
  }

  private final HeldRows held;
  private final Use use;
  private final Fold fold;
  private final ByteWriter scratch = new ByteWriter();

  CountedRows(int gate, HeldRows held, Use use, Fold fold) {
    super(gate);
    this.held = held;
    this.use = use;
    this.fold = fold;
  }

  @Override
  State newState() {
    return new State();
  }

  @Override
  boolean isEmpty(State state) {
    return state.entries.isEmpty();
  }

  @Override
  long bytesOf(State state) {
    return ENTRY_BYTES + state.bytes;
  }

  @Override
  long weigh(State state) {
    return state.bytes;
  }

  @Override
  void copyState(State state, LargeGroup into) {
    state.entries.forEach(
        (entry, copies) ->
            into.change(
                held.read(new ByteReader(entry, copies.keyLength, entry.length)), 0, copies.count));
  }

  @Override
  void changeState(State state, Batch inputs, int row, int sign) {
    count(state, held.of(inputs), row, sign);
  }

  @Override
  void mergeState(State state, State added) {
    added.entries.forEach((entry, copies) -> count(state, entry, copies.keyLength, copies.count));
  }

  @Override
  void stateResult(State state, ColumnBuilder into) {
    if (use == Use.COUNT) {
      ((LongColumn.Builder) into).append(state.distinct);
      return;
    }
    if (isEmpty(state)) {
      into.appendNull();
      return;
    }
    ByteWriter rows = new ByteWriter();
    byte[] previous = null;
    for (Map.Entry<byte[], Copies> next : state.entries.entrySet()) {
      byte[] entry = next.getKey();
      int keyLength = next.getValue().keyLength;
      if (!sameKey(entry, keyLength, previous)) {
        rows.write(entry, keyLength, entry.length);
      }
      if (use == Use.FIRST) {
        break;
      }
      previous = entry;
    }
    fold.apply(held.values(held.read(new ByteReader(rows.array(), 0, rows.size()))), into);
  }

  /** The rows behind their length in bytes, then the count of each. */
  @Override
  void writeState(State state, ByteWriter out) {
    ByteWriter rows = new ByteWriter();
    state.entries.forEach((entry, copies) -> rows.write(entry, copies.keyLength, entry.length));
    out.writeVarLong(rows.size()).write(rows.array(), 0, rows.size());
    state.entries.values().forEach(copies -> out.writeVarLong(copies.count));
  }

  @Override
  void readState(State state, ByteReader in) {
    Batch rows = held.read(new ByteReader(in.readSized()));
    for (int row = 0; row < rows.size(); row++) {
      count(state, rows, row, in.readVarLong());
    }
  }

  private void count(State state, Batch rows, int row, long change) {
    held.codec().write(held.keys(rows), row, scratch.clear());
    int keyLength = scratch.size();
    RowCodec.write(rows, row, scratch);
    count(state, scratch.toArray(), keyLength, change);
  }

  private void count(State state, byte[] entry, int keyLength, long change) {
    Copies copies = state.entries.get(entry);
    if (copies == null) {
      copies = new Copies(keyLength);
      state.entries.put(entry, copies);
      account(state, entry, keyLength, 1);
    }
    copies.count += change;
    if (copies.count <= 0) {
      state.entries.remove(entry);
      account(state, entry, keyLength, -1);
    }
  }

  private void account(State state, byte[] entry, int keyLength, int sign) {
    state.bytes += (long) sign * (ENTRY_BYTES + entry.length);
    if (use == Use.COUNT
        && !sameKey(entry, keyLength, state.entries.lowerKey(entry))
        && !sameKey(entry, keyLength, state.entries.higherKey(entry))) {
      state.distinct += sign;
    }
  }

  private static boolean sameKey(byte[] entry, int keyLength, byte @Nullable [] other) {
    return other != null
        && other.length >= keyLength
        && Arrays.equals(entry, 0, keyLength, other, 0, keyLength);
  }
}
