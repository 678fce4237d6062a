package sluice.api.runtime;

import java.nio.ByteBuffer;
import java.util.AbstractMap;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.api.MapState;

/** Map state, in a cell for each entry. */
@SuppressWarnings("unchecked")
record StoredMap<K, V>(StateCells cells, Codec keyCodec, Codec valueCodec)
    implements MapState<K, V> {
  @Override
  public @Nullable V get(K key) {
    ByteBuffer stored = cells.get(suffix(key));
    return stored == null ? null : (V) valueCodec.read(stored);
  }

  @Override
  public void put(K key, @Nullable V value) {
    cells.put(suffix(key), valueCodec, value);
  }

  @Override
  public void putAll(Map<K, V> entries) {
    entries.forEach(this::put);
  }

  @Override
  public void remove(K key) {
    cells.remove(suffix(key));
  }

  @Override
  public boolean contains(K key) {
    return cells.get(suffix(key)) != null;
  }

  @Override
  public Iterable<Map.Entry<K, V>> entries() {
    return this::iterator;
  }

  @Override
  public Iterable<K> keys() {
    return () -> walk(this::keyOf);
  }

  @Override
  public Iterable<V> values() {
    return () -> walk(this::valueOf);
  }

  @Override
  public Iterator<Map.Entry<K, V>> iterator() {
    return walk(
        item ->
            new AbstractMap.SimpleEntry<K, V>(keyOf(item), valueOf(item)) {
              @Override
              public V setValue(V value) {
                put(getKey(), value);
                return super.setValue(value);
              }
            });
  }

  @Override
  public boolean isEmpty() {
    return !cells.items().hasNext();
  }

  @Override
  public void clear() {
    cells.clear();
  }

  @SuppressWarnings("NullAway") // Users may store null.
  private K keyOf(StateCells.Item item) {
    return (K) keyCodec.read(ByteBuffer.wrap(item.suffix()));
  }

  @SuppressWarnings("NullAway") // Users may store null.
  private V valueOf(StateCells.Item item) {
    return (V) valueCodec.read(item.value());
  }

  private byte[] suffix(K key) {
    return keyCodec.write(key, new Bytes()).toArray();
  }

  private <T> Iterator<T> walk(Function<StateCells.Item, T> part) {
    Iterator<StateCells.Item> items = cells.items();
    return new Iterator<>() {
      private StateCells.@Nullable Item last;

      @Override
      public boolean hasNext() {
        return items.hasNext();
      }

      @Override
      public T next() {
        last = items.next();
        return part.apply(last);
      }

      @Override
      public void remove() {
        if (last == null) {
          throw new IllegalStateException("remove() needs a next() before it");
        }
        cells.remove(last.suffix());
        last = null;
      }
    };
  }
}
