package sluice.api.runtime;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;
import sluice.api.StateTtlConfig;
import sluice.api.runtime.Cells.Cell;

/**
 * The cells of one named state. A cell's key is the name, the function's key and a suffix; its
 * value starts with the time at which it was last touched.
 */
final class StateCells {
  static final byte[] WHOLE = {};

  private static final int PAGE = 128;

  private final HeldCells cells;
  private final Moment moment;
  private final byte[] prefix;
  private final StateTtlConfig ttl;
  private final long lifetime;
  private byte[] sweptTo;
  private int writes;

  /** A cell of the key in hand. */
  record Item(byte[] suffix, ByteBuffer value) {}

  StateCells(HeldCells cells, Moment moment, byte[] prefix, StateTtlConfig ttl) {
    this.cells = cells;
    this.moment = moment;
    this.prefix = prefix;
    this.ttl = ttl;
    lifetime = ttl.getTimeToLive().toMillis();
    sweptTo = prefix;
  }

  @Nullable ByteBuffer get(byte[] suffix) {
    byte[] key = key(suffix);
    byte[] stored = cells.get(key);
    return stored == null ? null : open(key, stored);
  }

  void put(byte[] suffix, Codec codec, @Nullable Object value) {
    cells.set(key(suffix), codec.write(value, new Bytes().number(moment.now)).toArray());
    if (ttl.isEnabled() && ++writes == PAGE / 2) {
      writes = 0;
      sweep();
    }
  }

  void remove(byte[] suffix) {
    cells.set(key(suffix), null);
  }

  void clear() {
    byte[] start = key(WHOLE);
    cells
        .read(start, Bytes.beyond(start), Integer.MAX_VALUE)
        .forEach(cell -> cells.set(cell.key(), null));
  }

  /** The live cells of the key in hand, read a page at a time. */
  Iterator<Item> items() {
    byte[] start = key(WHOLE);
    byte[] end = Bytes.beyond(start);
    return new Iterator<>() {
      private final Deque<Cell> page = new ArrayDeque<>();
      private byte @Nullable [] from = start;
      private int wanted = 8;
      private @Nullable Item ahead;

      @Override
      public boolean hasNext() {
        while (ahead == null && (!page.isEmpty() || fetch())) {
          Cell cell = page.removeFirst();
          ByteBuffer value = open(cell.key(), cell.value());
          ahead =
              value == null
                  ? null
                  : new Item(
                      Arrays.copyOfRange(cell.key(), start.length, cell.key().length), value);
        }
        return ahead != null;
      }

      @Override
      public Item next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        Item item = requireNonNull(ahead);
        ahead = null;
        return item;
      }

      private boolean fetch() {
        if (from != null) {
          page.addAll(cells.read(from, end, wanted));
          from = page.size() < wanted ? null : Bytes.after(page.getLast().key());
          wanted = Math.min(wanted * 4, PAGE * 8);
        }
        return !page.isEmpty();
      }
    };
  }

  private @Nullable ByteBuffer open(byte[] key, byte[] stored) {
    if (isExpired(stored)) {
      return null;
    }
    ByteBuffer value = ByteBuffer.wrap(stored).position(Long.BYTES);
    // A page may be older than the cell, which the call can have changed or removed since.
    byte[] current =
        ttl.getUpdateType() == StateTtlConfig.UpdateType.OnReadAndWrite ? cells.get(key) : null;
    if (current != null) {
      cells.set(
          key,
          new Bytes()
              .number(moment.now)
              .add(Arrays.copyOfRange(current, Long.BYTES, current.length))
              .toArray());
    }
    return value;
  }

  private boolean isExpired(byte[] stored) {
    return ttl.isEnabled() && moment.now - Bytes.number(ByteBuffer.wrap(stored)) >= lifetime;
  }

  /** Looks at two cells for each that is written, so keys that never return cannot pile up. */
  private void sweep() {
    List<Cell> page = cells.read(sweptTo, Bytes.beyond(prefix), PAGE);
    page.stream()
        .filter(cell -> isExpired(cell.value()))
        .forEach(cell -> cells.set(cell.key(), null));
    sweptTo = page.size() < PAGE ? prefix : Bytes.after(page.get(PAGE - 1).key());
  }

  private byte[] key(byte[] suffix) {
    return new Bytes().add(prefix).add(moment.requireKey()).add(suffix).toArray();
  }
}
