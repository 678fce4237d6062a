package sluice.engine.aggregate;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.LongSupplier;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;

/**
 * Where the values of an operator's large groups lie. A small group's values are part of its one
 * stored entry, which each change rewrites. A {@link LargeGroup} has a range of keys here instead.
 *
 * <p>A range's prefix is a scope, then a number that no other has. A window is a scope, so freeing
 * it takes one deletion.
 */
public final class Overflow {
  private static final int FIRST_PAGE = 2;

  private final StateStore store;
  private final LongSupplier numbers;
  private final boolean incremental;
  private byte[] scope = Keys.in(0).toArray();

  /**
   * @param store one that shows its own writes at once
   * @param incremental whether results are read after each change, and not only at the end. Groups
   *     then keep what gives their result without a scan.
   */
  public Overflow(StateStore store, LongSupplier numbers, boolean incremental) {
    this.store = store;
    this.numbers = numbers;
    this.incremental = incremental;
  }

  /** The same store, with a scope that moves by itself. */
  public Overflow copy() {
    return new Overflow(store, numbers, incremental);
  }

  /** Sets the scope of the groups that become large from now on. */
  public void enter(byte[] newScope) {
    scope = newScope;
  }

  /** Deletes the values of every group in the scope. */
  public void dropScope() {
    drop(scope);
  }

  public StateStore store() {
    return store;
  }

  boolean isIncremental() {
    return incremental;
  }

  byte[] newPrefix() {
    byte[] prefix = new ByteWriter().write(scope).writeVarLong(numbers.getAsLong()).toArray();
    // A cache that has found the range empty need not look up the values that arrive in it.
    store.read(prefix, Keys.beyond(prefix), 1);
    return prefix;
  }

  void drop(byte[] prefix) {
    if (!store.read(prefix, Keys.beyond(prefix), 1).isEmpty()) {
      store.deleteRange(prefix, Keys.beyond(prefix));
    }
  }

  /**
   * Visits the entries under a prefix, from a key on and with the prefix taken off, while the
   * visitor returns true. Pages start small, since most scans end at once.
   */
  void scan(byte[] prefix, byte[] from, BiPredicate<byte[], byte[]> visitor) {
    byte[] next = Keys.join(prefix, from);
    byte[] end = Keys.beyond(prefix);
    for (int limit = FIRST_PAGE; next != null; limit = Math.min(Keys.PAGE, limit * 2)) {
      Page page = store.page(next, end, limit);
      for (StateStore.Entry entry : page.entries()) {
        byte[] key = entry.key();
        if (!visitor.test(Arrays.copyOfRange(key, prefix.length, key.length), entry.value())) {
          return;
        }
      }
      next = page.next();
    }
  }

  /** Visits every entry under a prefix, with the prefix taken off. */
  void forEach(byte[] prefix, BiConsumer<byte[], byte[]> visitor) {
    scan(
        prefix,
        new byte[0],
        (key, value) -> {
          visitor.accept(key, value);
          return true;
        });
  }
}
