package sluice.engine.aggregate;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;

/** An accumulator whose state is one object a group, which an empty group does without. */
abstract class ObjectAccumulator<S> extends GatedAccumulator {
  private final List<@Nullable S> states = new ArrayList<>();
  private long stateBytes;

  ObjectAccumulator(int gate) {
    super(gate);
  }

  abstract S newState();

  abstract boolean isEmpty(S state);

  /** Roughly the memory of one state, in constant time. */
  abstract long bytesOf(S state);

  abstract void changeState(S state, Batch inputs, int row, int sign);

  /** Adds a state to another, leaving the two nothing mutable in common. */
  abstract void mergeState(S state, S added);

  abstract void stateResult(S state, ColumnBuilder into);

  abstract void writeState(S state, ByteWriter out);

  abstract void readState(S state, ByteReader in);

  @Override
  public final void grow(int groups) {
    while (states.size() < groups) {
      states.add(null);
    }
  }

  @Override
  final void change(Batch inputs, int row, int group, int sign) {
    S state = take(group);
    changeState(state, inputs, row, sign);
    put(group, state);
  }

  @Override
  @SuppressWarnings("unchecked") // The other accumulator is for the same call.
  public final void merge(int group, Accumulator other, int otherGroup) {
    S added = ((ObjectAccumulator<S>) other).states.get(otherGroup);
    if (added != null) {
      S state = take(group);
      mergeState(state, added);
      put(group, state);
    }
  }

  @Override
  public final void clear(int group) {
    S state = states.set(group, null);
    if (state != null) {
      stateBytes -= bytesOf(state);
    }
  }

  @Override
  public final void result(int group, ColumnBuilder into) {
    stateResult(peek(group), into);
  }

  @Override
  public final void write(int group, ByteWriter out) {
    writeState(peek(group), out);
  }

  @Override
  public final void read(int group, ByteReader in) {
    S state = take(group);
    readState(state, in);
    put(group, state);
  }

  @Override
  public final long bytes() {
    return stateBytes + (long) states.size() * Long.BYTES;
  }

  final @Nullable S find(int group) {
    return states.get(group);
  }

  private S peek(int group) {
    S state = states.get(group);
    return state == null ? newState() : state;
  }

  /** A group's state, whose memory is not counted until it is put back. */
  private S take(int group) {
    S state = states.get(group);
    if (state == null) {
      state = newState();
      states.set(group, state);
    } else {
      stateBytes -= bytesOf(state);
    }
    return state;
  }

  private void put(int group, S state) {
    if (isEmpty(state)) {
      states.set(group, null);
    } else {
      stateBytes += bytesOf(state);
    }
  }
}
