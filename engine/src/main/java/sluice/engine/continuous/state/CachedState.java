package sluice.engine.continuous.state;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;

/**
 * A write-back cache over a store whose writes show only once the step is committed.
 *
 * <p>It knows the ranges in which it holds every entry, and never reads the store for those. An
 * entry without a value says that its key is absent, and may mark where such a range starts or
 * ends. An entry that is written and deleted within one step, in such a range, never reaches the
 * store.
 *
 * <p>One batch can write more than the heap holds, as when a row joins millions. So once the cache
 * has grown by a set amount within a batch, it saves itself, has the store spill, and starts empty.
 */
public final class CachedState implements StateStore, Cache {
  private static final int DIRTY = EntryTree.DIRTY;

  /** The store may have this key. */
  private static final int STORED = 2;

  /** There is no key between this entry and the next. */
  private static final int GAPLESS = 4;

  private static final int MOST_TO_PRELOAD = 4096;
  private static final int FEW_DELETIONS = 256;

  private final StateStore store;
  private final boolean retains;
  private final long mostGrowth;
  private final ReadAhead readAhead = new ReadAhead();

  /** Beyond this size, a write spills. */
  private long limit;

  private EntryTree<byte[]> entries = EntryTree.ofBytes();

  /** Whether it has held every entry since it was made. */
  private boolean complete;

  /**
   * With {@code retains} off it keeps only the step's own writes, for an operator that has a cache
   * of its own.
   */
  public CachedState(StateStore store, boolean retains, long mostGrowth) {
    this.store = store;
    this.retains = retains;
    this.mostGrowth = mostGrowth;
    if (retains) {
      Page first = store.page(new byte[0], Keys.last(), MOST_TO_PRELOAD);
      complete = !first.isFull();
      learn(new byte[0], first.end(Keys.last()), first.entries());
    }
    startBatch();
  }

  /** Measures growth from here. */
  public void startBatch() {
    limit = bytes() + mostGrowth;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    if (entries.find(key)) {
      return entries.value();
    }
    if (isGapless(entries.flagsBefore())) {
      return null;
    }
    byte[] value = store.get(key);
    if (learns()) {
      entries.insert(key, value, value == null ? 0 : STORED);
    }
    return value;
  }

  /** Fetches together the keys that are about to be asked for one by one. */
  public void expect(List<byte[]> keys) {
    if (complete || !learns()) {
      return;
    }
    // In order, neighbours share their way through both the cache and the store's files.
    List<byte[]> unknown =
        keys.stream().sorted(Arrays::compareUnsigned).filter(this::isNews).toList();
    List<byte @Nullable []> values = store.getAll(unknown);
    for (int i = 0; i < unknown.size(); i++) {
      if (!entries.find(unknown.get(i))) {
        entries.insert(unknown.get(i), values.get(i), values.get(i) == null ? 0 : STORED);
      }
    }
  }

  @Override
  public Page page(byte[] from, byte[] to, int count) {
    Page found = new Page(count);
    byte[] next = from;
    readAhead.noteLookup(from);
    for (boolean first = true;
        !found.isFull() && Arrays.compareUnsigned(next, to) < 0;
        first = false) {
      next = readKnown(next, to, found);
      if (!found.isFull() && Arrays.compareUnsigned(next, to) < 0 && !(first && prefetch(next))) {
        next = readUnknown(next, to, found, count);
      }
    }
    return found;
  }

  @Override
  public void put(byte[] key, byte[] value) {
    if (entries.find(key)) {
      entries.set(value, entries.flags() | DIRTY);
    } else {
      entries.insert(
          key, value, isGapless(entries.flagsBefore()) ? DIRTY | GAPLESS : DIRTY | STORED);
    }
    spillIfLarge();
  }

  @Override
  public void delete(byte[] key) {
    if (entries.find(key)) {
      erase(true);
    } else if (!isGapless(entries.flagsBefore())) {
      store.delete(key);
      entries.insert(key, null, 0);
    }
    spillIfLarge();
  }

  /**
   * Deletes an entry that the caller will not read again in this step, by key or by range. It
   * leaves nothing in memory, so one jump of the watermark can expire more entries than the heap
   * holds.
   */
  public void discard(byte[] key) {
    if (entries.find(key)) {
      erase(false);
    } else if (!isGapless(entries.flagsBefore())) {
      store.delete(key);
    }
  }

  @Override
  public void deleteRange(byte[] from, byte[] to) {
    mark(to);
    mark(from);
    List<byte[]> stored = new ArrayList<>();
    boolean known = true;
    for (boolean first = true; entries.isBefore(to); first = false) {
      known &= isGapless(entries.flags());
      if ((entries.flags() & STORED) != 0 && stored.size() <= FEW_DELETIONS) {
        stored.add(entries.key());
      }
      if (first) {
        entries.set(null, GAPLESS);
        entries.advance();
      } else {
        entries.remove();
      }
    }
    // A range deletion slows RocksDB's reads until it is compacted away.
    if (known && stored.size() <= FEW_DELETIONS) {
      stored.forEach(store::delete);
    } else {
      store.deleteRange(from, to);
    }
    unmark(from);
    unmark(to);
  }

  @Override
  public long bytes() {
    return entries.bytes();
  }

  @Override
  public void save() {
    entries.forEachDirty(
        () -> {
          store.put(entries.key(), requireNonNull(entries.value()));
          entries.set(entries.value(), entries.flags() & GAPLESS | STORED);
        });
    if (!retains) {
      evict();
    }
  }

  @Override
  public void evict() {
    complete = false;
    entries = EntryTree.ofBytes();
    startBatch();
  }

  /** Reads see every write already. */
  @Override
  public void spill() {}

  private void spillIfLarge() {
    if (entries.bytes() > limit) {
      save();
      store.spill();
      evict();
    }
  }

  /** Adds the entries that the cache is sure of, and returns the first key that it is not. */
  private byte[] readKnown(byte[] from, byte[] to, Page found) {
    if (!entries.find(from) && !isGapless(entries.flagsBefore())) {
      return from;
    }
    for (; !found.isFull() && entries.isBefore(to); entries.advance()) {
      collect(found);
      if (!isGapless(entries.flags())) {
        return Keys.after(entries.key());
      }
    }
    return to;
  }

  /**
   * Takes in the entries from a key on, beyond the range that was asked for, if that is likely to
   * pay.
   */
  private boolean prefetch(byte[] from) {
    int count = readAhead.noteMiss(from);
    if (count == 0 || !learns()) {
      return false;
    }
    byte[] section = Keys.beyond(Arrays.copyOf(from, 1));
    Page page = store.page(from, section, count);
    learn(from, page.end(section), page.entries());
    return true;
  }

  /** Reads a page of the store, and returns the key from which to go on. */
  private byte[] readUnknown(byte[] from, byte[] to, Page found, int count) {
    Page page = store.page(from, to, Math.max(count, 8));
    byte[] end = page.end(to);
    List<Entry> stored = page.entries();
    // A long scan is not remembered, since it would push out all else.
    if (learns() && stored.size() < Keys.PAGE) {
      learn(from, end, stored);
      return from;
    }
    Page cached = new Page(count);
    entries.find(from);
    for (; !cached.isFull() && entries.isBefore(end); entries.advance()) {
      collect(cached);
    }
    List<Entry> merged = new ArrayList<>(cached.entries());
    stored.stream().filter(entry -> isNews(entry.key())).forEach(merged::add);
    merged.sort(Comparator.comparing(Entry::key, Arrays::compareUnsigned));
    // If the cached entries fill a page, they fill this one before any that was left out is due.
    for (int i = 0; i < merged.size() && !found.isFull(); i++) {
      found.add(merged.get(i));
    }
    return end;
  }

  /** Takes in all that the store has in a range. */
  private void learn(byte[] from, byte[] to, List<Entry> stored) {
    for (Entry entry : stored) {
      if (isNews(entry.key())) {
        entries.insert(entry.key(), entry.value(), STORED);
      }
    }
    if (!entries.find(from)) {
      entries.insert(from, null, 0);
    }
    mark(to);
    entries.find(from);
    while (entries.isBefore(to)) {
      entries.set(entries.value(), entries.flags() | GAPLESS);
      if (entries.value() != null
          || entries.key().length == 0
          || !isGapless(entries.flagsBefore())) {
        entries.advance();
      } else {
        entries.remove();
      }
    }
    unmark(to);
  }

  /** Moves to the entry for a key, making one if there is none. */
  private void mark(byte[] key) {
    if (!entries.find(key)) {
      byte[] value = isGapless(entries.flagsBefore()) ? null : store.get(key);
      entries.insert(key, value, entries.flagsBefore() & GAPLESS | (value == null ? 0 : STORED));
    }
  }

  /** Removes the entry for a key if its neighbours say as much. */
  private void unmark(byte[] key) {
    if (key.length > 0
        && entries.find(key)
        && entries.value() == null
        && isGapless(entries.flags() & entries.flagsBefore())) {
      entries.remove();
    }
  }

  /**
   * Deletes the entry at the cursor. Outside a known range it stays, without a value, if it must
   * hide the store's.
   */
  private void erase(boolean hides) {
    int flags = entries.flags();
    if ((flags & STORED) != 0) {
      store.delete(entries.key());
    }
    boolean gapless = isGapless(flags);
    if (gapless == isGapless(entries.flagsBefore()) && (gapless || !hides)) {
      entries.remove();
    } else {
      entries.set(null, flags & GAPLESS);
    }
  }

  /** Whether the cache knows nothing of a key. If so, the cursor is where it belongs. */
  private boolean isNews(byte[] key) {
    return !entries.find(key) && !isGapless(entries.flagsBefore());
  }

  private void collect(Page found) {
    byte[] value = entries.value();
    if (value != null) {
      found.add(new Entry(entries.key(), value));
    }
  }

  /**
   * It remembers reads a little beyond the size at which a write spills. Otherwise deletions could
   * hold it just there, and each read would pass again over all that they hide.
   */
  private boolean learns() {
    return retains && entries.bytes() < limit + mostGrowth / 4;
  }

  private static boolean isGapless(int flags) {
    return (flags & GAPLESS) != 0;
  }
}
