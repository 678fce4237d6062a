package sluice.engine.continuous.topn;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.state.CachedState;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.StateStore;

/**
 * The best rows of one partition, as they were before the change in hand and as they are now. An
 * entry's key ends with the number of its arrival.
 */
final class Ranking {
  final byte[] partition;
  final List<StateStore.Entry> before;

  /** The last event that changed it. */
  int position;

  private List<StateStore.Entry> now;

  Ranking(byte[] partition, List<StateStore.Entry> before) {
    this.partition = partition;
    this.before = before;
    now = before;
  }

  List<StateStore.Entry> now() {
    return now;
  }

  /** Whether a new row with this partition and sort key would be among the first so many. */
  boolean admits(ByteWriter place, int size) {
    if (now.size() < size || size == 0) {
      return size > 0;
    }
    byte[] last = now.get(size - 1).key();
    return Arrays.compareUnsigned(place.array(), 0, place.size(), last, 0, last.length - Long.BYTES)
        < 0;
  }

  /** Adds a row that it admits, and returns the one that this displaces. */
  StateStore.@Nullable Entry add(StateStore.Entry entry, int size) {
    if (now == before) {
      now = new ArrayList<>(before);
    }
    StateStore.Entry displaced = now.size() == size ? now.remove(size - 1) : null;
    now.add(-1 - Collections.binarySearch(now, entry, Ranking::compare), entry);
    return displaced;
  }

  /** Stores what {@link #add} has changed. A row that came and went leaves no trace. */
  void save(CachedState state) {
    int old = 0;
    for (StateStore.Entry entry : now) {
      if (old < before.size() && before.get(old) == entry) {
        old++;
      } else {
        state.put(entry.key(), entry.value());
      }
    }
    // Rows leave from the end.
    before.subList(old, before.size()).forEach(entry -> state.delete(entry.key()));
  }

  private static int compare(StateStore.Entry one, StateStore.Entry other) {
    return Arrays.compareUnsigned(one.key(), other.key());
  }
}
