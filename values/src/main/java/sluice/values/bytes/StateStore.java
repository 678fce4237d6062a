package sluice.values.bytes;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An operator's own map from bytes to bytes, ordered by unsigned key. */
public interface StateStore {
  /** A key and its value. */
  record Entry(byte[] key, byte[] value) {}

  byte @Nullable [] get(byte[] key);

  /** The values of several keys, which may cost less than asking for each. */
  default List<byte @Nullable []> getAll(List<byte[]> keys) {
    List<byte @Nullable []> values = new ArrayList<>();
    keys.forEach(key -> values.add(get(key)));
    return values;
  }

  /** Up to {@code limit} entries from {@code from} up to, and without, {@code to}. */
  List<Entry> read(byte[] from, byte[] to, int limit);

  void put(byte[] key, byte[] value);

  void delete(byte[] key);

  void deleteRange(byte[] from, byte[] to);

  /**
   * Visits a range of any size, a page at a time. The visitor may change the entries that it is
   * given.
   */
  default void forEachPage(byte[] from, byte[] to, Consumer<List<Entry>> visitor) {
    byte[] next = from;
    while (true) {
      List<Entry> page = read(next, to, Keys.PAGE);
      if (!page.isEmpty()) {
        visitor.accept(page);
      }
      if (page.size() < Keys.PAGE) {
        return;
      }
      next = Keys.after(page.get(page.size() - 1).key());
    }
  }

  default void forEach(byte[] from, byte[] to, Consumer<Entry> visitor) {
    forEachPage(from, to, page -> page.forEach(visitor));
  }

  /** A store that holds nothing and keeps nothing, behind the cache of a query that runs once. */
  StateStore EMPTY =
      new StateStore() {
        @Override
        public byte @Nullable [] get(byte[] key) {
          return null;
        }

        @Override
        public List<Entry> read(byte[] from, byte[] to, int limit) {
          return List.of();
        }

        @Override
        public void put(byte[] key, byte[] value) {}

        @Override
        public void delete(byte[] key) {}

        @Override
        public void deleteRange(byte[] from, byte[] to) {}
      };
}
