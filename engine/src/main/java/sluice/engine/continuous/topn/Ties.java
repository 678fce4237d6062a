package sluice.engine.continuous.topn;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import sluice.engine.continuous.runtime.Waiting;
import sluice.engine.continuous.state.CachedState;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;

/**
 * Finds the row that a retraction means among the rows that tie with it, which a top-N keeps in
 * order of arrival.
 *
 * <p>Adding a row costs nothing here. A search that passes many rows indexes them by a hash of
 * their values, so no row is passed twice. The indexed rows of a <em>place</em>, which is a
 * partition and a sort key, are thus always its earliest. Under the place's key in this section lie
 * their number and the last one's arrival; under that key, a hash and an arrival, lies nothing but
 * the key.
 */
final class Ties {
  private static final int SECTION = 2;

  /** So many rows are searched without an index. */
  private static final int FEW = 8;

  private static final byte[] NOTHING = new byte[0];

  private final CachedState state;
  private boolean used;

  Ties(CachedState state) {
    this.state = state;
    byte[] all = Keys.in(SECTION).toArray();
    used = !state.read(all, Keys.beyond(all), 1).isEmpty();
  }

  /** Deletes the earliest entry at a place that has the values of a {@link Waiting} row. */
  void remove(byte[] place, byte[] row) {
    byte[] index = Keys.in(SECTION, place);
    byte[] head = used ? state.get(index) : null;
    if (head == null) {
      List<StateStore.Entry> first = state.page(place, Keys.beyond(place), FEW).entries();
      if (first.stream().noneMatch(entry -> removeIfSame(entry, row))) {
        search(place, place, row, 0);
      }
      return;
    }
    ByteReader in = new ByteReader(head);
    long indexed = in.readVarLong();
    byte[] last = in.read(Long.BYTES);
    if (removeIndexed(place, row)) {
      setHead(index, indexed - 1, last);
    } else {
      search(place, Keys.after(Keys.join(place, last)), row, indexed);
    }
  }

  /** Forgets the places that start with a prefix. */
  void drop(byte[] prefix) {
    if (used) {
      byte[] from = Keys.in(SECTION, prefix);
      state.deleteRange(from, Keys.beyond(from));
    }
  }

  private boolean removeIndexed(byte[] place, byte[] row) {
    byte[] from = hashed(place, row);
    byte[] to = Keys.beyond(from);
    for (var found = state.read(from, to, 1); !found.isEmpty(); found = state.read(from, to, 1)) {
      byte[] pointer = found.get(0).key();
      byte[] key = Keys.join(place, arrival(pointer));
      if (removeIfSame(new StateStore.Entry(key, requireNonNull(state.get(key))), row)) {
        state.delete(pointer);
        return true;
      }
      from = Keys.after(pointer);
    }
    return false;
  }

  /** Goes through the rows that are not indexed, and indexes those that it passes. */
  private void search(byte[] place, byte[] start, byte[] row, long indexed) {
    byte[] to = Keys.beyond(place);
    byte[] passed = null;
    long count = indexed;
    for (byte[] from = start; from != null; ) {
      Page page = state.page(from, to, 4 * FEW);
      from = page.next();
      for (StateStore.Entry entry : page.entries()) {
        if (removeIfSame(entry, row)) {
          from = null;
          break;
        }
        passed = arrival(entry.key());
        state.put(Keys.join(hashed(place, TopRows.row(entry)), passed), NOTHING);
        count++;
      }
    }
    if (passed != null) {
      used = true;
      setHead(Keys.in(SECTION, place), count, passed);
    }
  }

  private boolean removeIfSame(StateStore.Entry entry, byte[] row) {
    boolean same = Waiting.sameValues(TopRows.row(entry), row);
    if (same) {
      state.delete(entry.key());
    }
    return same;
  }

  private void setHead(byte[] index, long indexed, byte[] last) {
    if (indexed == 0) {
      state.delete(index);
    } else {
      state.put(index, new ByteWriter().writeVarLong(indexed).write(last).toArray());
    }
  }

  /** The start of the index's keys for rows with these values, whatever their origin. */
  private static byte[] hashed(byte[] place, byte[] row) {
    ByteReader in = new ByteReader(row);
    in.readSigned();
    CRC32C hash = new CRC32C();
    hash.update(row, in.position(), in.remaining());
    return Keys.in(SECTION).write(place).writeInt((int) hash.getValue()).toArray();
  }

  private static byte[] arrival(byte[] key) {
    return Arrays.copyOfRange(key, key.length - Long.BYTES, key.length);
  }
}
