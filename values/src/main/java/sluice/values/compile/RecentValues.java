package sluice.values.compile;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Remembers the results of a pure function for the keys used most recently. */
final class RecentValues<K, V> {
  private final int capacity;
  private final Map<K, V> values = new LinkedHashMap<>(16, 0.75f, true);

  RecentValues(int capacity) {
    this.capacity = capacity;
  }

  /** Computes outside the lock, so two threads may both compute a value. */
  V get(K key, Function<K, V> compute) {
    V value = find(key);
    if (value == null) {
      value = compute.apply(key);
      keep(key, value);
    }
    return value;
  }

  private synchronized @Nullable V find(K key) {
    return values.get(key);
  }

  private synchronized void keep(K key, V value) {
    values.put(key, value);
    if (values.size() > capacity) {
      values.remove(values.keySet().iterator().next());
    }
  }
}
