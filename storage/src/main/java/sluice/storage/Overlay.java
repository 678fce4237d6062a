package sluice.storage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;

/**
 * Uncommitted writes that have left memory, laid over what is committed. A value is stored with one
 * more byte at its end, so that an empty one can stand for a deletion.
 */
final class Overlay implements AutoCloseable {
  private static final byte[] DELETED = new byte[0];
  private static final int LEAST_PAGE = 16;

  private final Scratch writes;

  /** The deleted ranges, from start to end. None overlaps another. */
  private final NavigableMap<byte[], byte[]> cleared =
      new ConcurrentSkipListMap<>(Arrays::compareUnsigned);

  /** Reads a range of what is committed. */
  interface Committed {
    Page page(byte[] from, byte[] to, int limit);
  }

  Overlay(Scratch writes) {
    this.writes = writes;
  }

  boolean hasWrites() {
    return !writes.isUnused();
  }

  void addAll(List<SortedWrites.Write> more) {
    for (SortedWrites.Write write : more) {
      byte[] value = write.value();
      writes.put(write.key(), value == null ? DELETED : Arrays.copyOf(value, value.length + 1));
    }
    writes.spill();
  }

  void deleteRange(byte[] from, byte[] to) {
    writes.deleteRange(from, to);
    Map.Entry<byte[], byte[]> before = cleared.floorEntry(from);
    byte[] start = before != null && isBefore(from, before.getValue()) ? before.getKey() : from;
    Map<byte[], byte[]> overlapped = cleared.subMap(start, to);
    byte[] end =
        overlapped.values().stream().reduce(to, (one, other) -> isBefore(one, other) ? other : one);
    overlapped.clear();
    cleared.put(start, end);
  }

  byte @Nullable [] get(byte[] key, Supplier<byte @Nullable []> committed) {
    byte[] stored = writes.get(key);
    if (stored != null) {
      return value(stored);
    }
    return Arrays.equals(pastCleared(key), key) ? committed.get() : null;
  }

  Page page(byte[] from, byte[] to, int limit, Committed committed) {
    Page found = new Page(limit);
    byte[] next = from;
    // Pages grow, so that a long run of deletions takes few reads.
    for (int size = Math.max(limit, LEAST_PAGE);
        !found.isFull() && isBefore(next, to);
        size = Math.max(size, Math.min(Keys.PAGE, size * 4))) {
      next = merge(next, to, size, committed, found);
    }
    return found;
  }

  /** Visits the last write of each key, in order of key. */
  void forEach(Consumer<SortedWrites.Write> visitor) {
    writes.spill();
    writes.forEach(
        new byte[0],
        Keys.last(),
        entry -> visitor.accept(new SortedWrites.Write(entry.key(), value(entry.value()))));
  }

  @Override
  public void close() {
    cleared.clear();
    writes.close();
  }

  /** Adds entries as far as one page of each layer reaches, and returns that key. */
  private byte[] merge(byte[] from, byte[] to, int size, Committed committed, Page found) {
    byte[] uncleared = pastCleared(from);
    byte[] end = least(to, Arrays.equals(uncleared, from) ? cleared.higherKey(from) : uncleared);
    Page own = writes.page(from, end, size);
    end = own.end(end);
    Page stored = Arrays.equals(uncleared, from) ? committed.page(from, end, size) : new Page(size);
    end = stored.end(end);
    TreeMap<byte[], byte[]> merged = new TreeMap<>(Arrays::compareUnsigned);
    stored.entries().forEach(entry -> merged.put(entry.key(), entry.value()));
    own.entries().forEach(entry -> merged.compute(entry.key(), (key, old) -> value(entry.value())));
    for (Map.Entry<byte[], byte[]> entry : merged.headMap(end).entrySet()) {
      if (!found.isFull()) {
        found.add(new StateStore.Entry(entry.getKey(), entry.getValue()));
      }
    }
    return end;
  }

  /** The key itself or, if it is in a deleted range, the end of that. */
  private byte[] pastCleared(byte[] key) {
    Map.Entry<byte[], byte[]> range = cleared.floorEntry(key);
    return range != null && isBefore(key, range.getValue()) ? range.getValue() : key;
  }

  private static byte @Nullable [] value(byte[] stored) {
    return stored.length == 0 ? null : Arrays.copyOf(stored, stored.length - 1);
  }

  private static byte[] least(byte[] one, byte @Nullable [] other) {
    return other != null && isBefore(other, one) ? other : one;
  }

  private static boolean isBefore(byte[] one, byte[] other) {
    return Arrays.compareUnsigned(one, other) < 0;
  }
}
