package sluice.values.bytes;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A map from bytes to bytes, ordered by unsigned key, such as an operator's state. Unless it is a
 * cache, reads need not see a write until it is committed or {@link #spill spilled}.
 */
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

  /**
   * Up to {@code limit} entries from {@code from} up to, and without, {@code to}; fewer if they are
   * large.
   */
  Page page(byte[] from, byte[] to, int limit);

  /** As {@link #page}, however large the entries are. It is for a small limit. */
  default List<Entry> read(byte[] from, byte[] to, int limit) {
    Page page = page(from, to, limit);
    List<Entry> found = page.entries();
    while (page.isFull() && found.size() < limit) {
      page = page(page.end(to), to, limit - found.size());
      found.addAll(page.entries());
    }
    return found;
  }

  void put(byte[] key, byte[] value);

  void delete(byte[] key);

  void deleteRange(byte[] from, byte[] to);

  /** Makes reads see the writes so far, so that a cache may forget them before the commit. */
  void spill();

  /**
   * Visits a range of any size, a page at a time. The visitor may change the entries that it is
   * given.
   */
  default void forEachPage(byte[] from, byte[] to, Consumer<List<Entry>> visitor) {
    byte[] next = from;
    while (next != null) {
      Page page = page(next, to, Keys.PAGE);
      next = page.next();
      if (!page.entries().isEmpty()) {
        visitor.accept(page.entries());
      }
    }
  }

  default void forEach(byte[] from, byte[] to, Consumer<Entry> visitor) {
    forEachPage(from, to, page -> page.forEach(visitor));
  }

  /** A store that holds nothing and keeps nothing, for operators that only rehearse. */
  StateStore EMPTY =
      new StateStore() {
        @Override
        public byte @Nullable [] get(byte[] key) {
          return null;
        }

        @Override
        public Page page(byte[] from, byte[] to, int limit) {
          return new Page(limit);
        }

        @Override
        public void spill() {}

        @Override
        public void put(byte[] key, byte[] value) {}

        @Override
        public void delete(byte[] key) {}

        @Override
        public void deleteRange(byte[] from, byte[] to) {}
      };
}
