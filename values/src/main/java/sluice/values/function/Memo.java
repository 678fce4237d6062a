package sluice.values.function;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the last thing prepared at one place in an expression, such as a compiled pattern. With
 * a constant argument, the work is done once. Threads may share it.
 */
public final class Memo<K, V> {
  private record Entry<K, V>(K key, V value) {}

  private volatile @Nullable Entry<K, V> last;

  public V get(K key, Function<K, V> prepare) {
    Entry<K, V> entry = last;
    if (entry == null || !Objects.equals(entry.key(), key)) {
      entry = new Entry<>(key, prepare.apply(key));
      last = entry;
    }
    return entry.value();
  }
}
