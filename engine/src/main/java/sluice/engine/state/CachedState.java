package sluice.engine.state;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A write-back cache over a store whose writes show only once the step is committed.
 *
 * <p>While the cache is <em>complete</em>, holding every entry, it never reads the store; and an
 * entry that is written and deleted within one step never reaches it.
 */
public final class CachedState implements StateStore, Cache {
  private static final int ENTRY_OVERHEAD = 112;
  private static final int MOST_TO_PRELOAD = 4096;

  private final StateStore store;
  private final boolean retains;
  private final TreeMap<byte[], Slot> slots = new TreeMap<>(Arrays::compareUnsigned);
  private final List<Slot> changed = new ArrayList<>();
  private final List<Entry> deletedRanges = new ArrayList<>();
  private boolean complete;
  private long bytes;

  private static final class Slot {
    final byte[] key;
    byte @Nullable [] value;
    boolean stored;
    boolean dirty;

    Slot(byte[] key, boolean stored) {
      this.key = key;
      this.stored = stored;
    }
  }

  /**
   * With {@code retains} off it keeps only the step's own writes, for an operator that has a cache
   * of its own.
   */
  public CachedState(StateStore store, boolean retains) {
    this.store = store;
    this.retains = retains;
    preload();
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    Slot slot = slots.get(key);
    if (slot != null) {
      return slot.value;
    }
    if (complete || deletedUpTo(key) != null) {
      return null;
    }
    byte[] value = store.get(key);
    if (retains && value != null) {
      set(slot(key), value);
    }
    return value;
  }

  @Override
  public List<Entry> read(byte[] from, byte[] to, int limit) {
    List<Entry> found = new ArrayList<>();
    byte[] next = from;
    while (found.size() < limit && Arrays.compareUnsigned(next, to) < 0) {
      byte[] resume = deletedUpTo(next);
      boolean hidden = complete || resume != null;
      List<Entry> page = hidden ? List.of() : store.read(next, to, limit);
      byte[] end = to;
      if (resume != null && Arrays.compareUnsigned(resume, to) < 0) {
        end = resume;
      } else if (page.size() == limit) {
        end = Keys.after(page.get(limit - 1).key());
      }
      merge(page, slots.subMap(next, end).values().iterator(), found, limit);
      next = end;
    }
    return found;
  }

  private void merge(List<Entry> page, Iterator<Slot> cached, List<Entry> found, int limit) {
    Slot slot = cached.hasNext() ? cached.next() : null;
    int index = 0;
    while (found.size() < limit && (slot != null || index < page.size())) {
      if (slot == null
          || index < page.size() && Arrays.compareUnsigned(page.get(index).key(), slot.key) < 0) {
        Entry entry = page.get(index++);
        if (deletedUpTo(entry.key()) == null) {
          found.add(entry);
        }
        continue;
      }
      if (index < page.size() && Arrays.equals(page.get(index).key(), slot.key)) {
        index++;
      }
      if (slot.value != null) {
        found.add(new Entry(slot.key, slot.value));
      }
      slot = cached.hasNext() ? cached.next() : null;
    }
  }

  @Override
  public void put(byte[] key, byte[] value) {
    change(slot(key), value);
  }

  @Override
  public void delete(byte[] key) {
    if (complete) {
      discard(key);
    } else {
      change(slot(key), null);
    }
  }

  /**
   * Deletes an entry that the caller will not read again in this step, by key or by range. It
   * leaves nothing in memory, so one jump of the watermark can expire more entries than the heap
   * holds.
   */
  public void discard(byte[] key) {
    Slot slot = slots.remove(key);
    if (slot != null) {
      forget(slot);
    }
    if (slot == null ? !complete : slot.stored) {
      store.delete(key);
    }
  }

  @Override
  public void deleteRange(byte[] from, byte[] to) {
    Map<byte[], Slot> range = slots.subMap(from, to);
    for (Slot slot : range.values()) {
      forget(slot);
      if (complete && slot.stored) {
        store.delete(slot.key);
      }
    }
    range.clear();
    if (!complete) {
      store.deleteRange(from, to);
      deletedRanges.add(new Entry(from, to));
    }
  }

  @Override
  public long bytes() {
    return bytes + (long) changed.size() * ENTRY_OVERHEAD;
  }

  @Override
  public void save() {
    for (Slot slot : changed) {
      if (slot.dirty && slot.value == null) {
        store.delete(slot.key);
        slots.remove(slot.key);
        forget(slot);
      } else if (slot.dirty && slot.value != null) {
        store.put(slot.key, slot.value);
        slot.stored = true;
        slot.dirty = false;
      }
    }
    changed.clear();
    deletedRanges.clear();
    if (!retains) {
      evict();
    }
  }

  @Override
  public void evict() {
    slots.clear();
    bytes = 0;
    complete = false;
  }

  private void preload() {
    if (retains) {
      List<Entry> all = store.read(new byte[0], Keys.last(), MOST_TO_PRELOAD);
      all.forEach(entry -> set(slot(entry.key()), entry.value()));
      complete = all.size() < MOST_TO_PRELOAD;
    }
  }

  /** The end of a range that this step deleted and that holds the key, if there is one. */
  private byte @Nullable [] deletedUpTo(byte[] key) {
    for (Entry range : deletedRanges) {
      if (Arrays.compareUnsigned(range.key(), key) <= 0
          && Arrays.compareUnsigned(key, range.value()) < 0) {
        return range.value();
      }
    }
    return null;
  }

  private Slot slot(byte[] key) {
    return slots.computeIfAbsent(
        key,
        absent -> {
          bytes += key.length + ENTRY_OVERHEAD;
          return new Slot(key, !complete);
        });
  }

  private void change(Slot slot, byte @Nullable [] value) {
    set(slot, value);
    if (!slot.dirty) {
      slot.dirty = true;
      changed.add(slot);
    }
  }

  private void set(Slot slot, byte @Nullable [] value) {
    bytes += (value == null ? 0 : value.length) - (slot.value == null ? 0 : slot.value.length);
    slot.value = value;
  }

  private void forget(Slot slot) {
    set(slot, null);
    bytes -= slot.key.length + ENTRY_OVERHEAD;
    slot.dirty = false;
  }
}
