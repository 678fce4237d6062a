package sluice.values.bytes;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A run of a store's entries, which ends at a number of entries or of bytes. */
public final class Page {
  private static final int BYTES = 2 << 20;

  private final List<StateStore.Entry> entries = new ArrayList<>();
  private final int limit;
  private long bytes;

  /** An empty page with room for so many entries. */
  public Page(int limit) {
    this.limit = limit;
  }

  public void add(StateStore.Entry entry) {
    entries.add(entry);
    bytes += entry.key().length + entry.value().length;
  }

  /** Whether it takes no more. A page that is not full has reached the end of its range. */
  public boolean isFull() {
    return entries.size() >= limit || bytes >= BYTES;
  }

  /** The size of its keys and values. */
  public long bytes() {
    return bytes;
  }

  public List<StateStore.Entry> entries() {
    return entries;
  }

  /** The key at which the next page starts, or null if the range has ended. */
  public byte @Nullable [] next() {
    return isFull() && limit > 0 ? Keys.after(entries.get(entries.size() - 1).key()) : null;
  }

  /** Where what this page shows ends, for a range that ends at {@code to}. */
  public byte[] end(byte[] to) {
    byte[] next = next();
    return next == null ? to : next;
  }
}
