package sluice.engine.continuous.state;

import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.Arrays;

/**
 * Notices when an operator looks up one short range after another in rising order, as it does for
 * serial ids or when timers fire. One read of the store can then serve many of them. Each section
 * of the state is watched by itself, since an operator walks several at once.
 */
final class ReadAhead {
  /** So many misses in rising order are no accident. */
  private static final int RISING = 8;

  private static final int MOST_ENTRIES = 512;

  private final Int2ObjectMap<Walk> walks = new Int2ObjectArrayMap<>();

  private static final class Walk {
    byte[] lastMiss = new byte[0];
    int rising;

    /** How many entries the last miss read, and how many lookups have come since. */
    int entries;

    int lookups;
  }

  void noteLookup(byte[] from) {
    Walk walk = from.length == 0 ? null : walks.get(from[0]);
    if (walk != null) {
      walk.lookups++;
    }
  }

  /**
   * Notes a lookup that the cache cannot answer. Returns how many entries to read from there, or 0.
   */
  int noteMiss(byte[] from) {
    if (from.length == 0) {
      return 0;
    }
    Walk walk = walks.computeIfAbsent(from[0], section -> new Walk());
    boolean repaid = walk.lookups * 8 >= walk.entries;
    walk.rising = repaid && Arrays.compareUnsigned(from, walk.lastMiss) > 0 ? walk.rising + 1 : 0;
    walk.entries =
        walk.rising < RISING ? 0 : Math.max(2 * RISING, Math.min(MOST_ENTRIES, 2 * walk.entries));
    walk.lastMiss = from;
    walk.lookups = 0;
    return walk.entries;
  }
}
