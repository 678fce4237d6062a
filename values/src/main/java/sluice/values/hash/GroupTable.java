package sluice.values.hash;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.SqlType;

/**
 * Numbers the distinct keys from 0, in the order they are first seen. NULL is a key like any other.
 *
 * <p>Rows are taken a chunk at a time, in passes: hash each column, guess each row's group by its
 * hash, check the guesses column by column. No pass waits for one row's memory before asking for
 * the next row's. Only rows without a good guess are then looked up one by one.
 */
public final class GroupTable {
  /** What {@link #find} gives for a key that the table lacks. */
  public static final int ABSENT = -1;

  private static final int CHUNK = 512;
  private static final int FIRST_SLOTS = 16;
  private static final int MOST_SLOTS = 1 << 30;

  private final KeyColumn[] columns;

  /** A secret seed keeps chosen keys from colliding. No result depends on it. */
  private final long seed = ThreadLocalRandom.current().nextLong();

  /** Open addressing, at most half full: a hash's upper half and the group plus 1, or 0 if free. */
  private long[] slots = new long[FIRST_SLOTS];

  private long[] hashes = new long[0];
  private int size;

  public GroupTable(List<SqlType> keyTypes) {
    columns = keyTypes.stream().map(KeyColumn::new).toArray(KeyColumn[]::new);
  }

  /** Sets {@code groups[row]} for the keys in the batch's first columns, adding the new ones. */
  public void assign(Batch keys, int from, int to, int[] groups) {
    if (columns.length == 0 && from < to) {
      size = 1;
    }
    locate(keys, from, to, groups, true);
  }

  /** As {@link #assign}, but gives {@link #ABSENT} for a new key and does not add it. */
  public void find(Batch keys, int from, int to, int[] groups) {
    locate(keys, from, to, groups, false);
  }

  public int size() {
    return size;
  }

  /** The keys of a run of groups, each as it was first seen. */
  public Batch keys(int from, int to) {
    Column[] keys = new Column[columns.length];
    Arrays.setAll(keys, c -> columns[c].values(from, to));
    return new Batch(to - from, keys);
  }

  /** Roughly the memory held. */
  public long bytes() {
    long total = (long) (slots.length + hashes.length) * Long.BYTES;
    for (KeyColumn column : columns) {
      total += column.bytes();
    }
    return total;
  }

  /** Forgets every group, and keeps the room for them. */
  public void clear() {
    if (size > 0) {
      Arrays.fill(slots, 0);
    }
    size = 0;
    for (KeyColumn column : columns) {
      column.clear();
    }
  }

  private void locate(Batch keys, int from, int to, int[] groups, boolean add) {
    if (columns.length == 0) {
      Arrays.fill(groups, from, to, size == 0 ? ABSENT : 0);
      return;
    }
    if (hashes.length < Math.min(CHUNK, to - from)) {
      hashes = new long[Math.min(CHUNK, (to - from) * 2)];
    }
    for (int first = from; first < to; first += CHUNK) {
      int count = Math.min(CHUNK, to - first);
      Arrays.fill(hashes, 0, count, seed);
      for (int c = 0; c < columns.length; c++) {
        columns[c].load(keys.column(c), first, count);
        columns[c].hash(hashes, count);
      }
      guess(groups, first, count);
      for (KeyColumn column : columns) {
        column.check(groups, first, count);
      }
      for (int i = 0; i < count; i++) {
        if (groups[first + i] == ABSENT) {
          groups[first + i] = probe(i, add);
        }
      }
    }
    for (KeyColumn column : columns) {
      column.unload();
    }
  }

  private void guess(int[] groups, int first, int count) {
    long[] table = slots;
    int mask = table.length - 1;
    for (int i = 0; i < count; i++) {
      int tag = (int) (hashes[i] >>> 32);
      groups[first + i] =
          Math.max(occupant(table[tag & mask], tag), occupant(table[tag + 1 & mask], tag)) - 1;
    }
  }

  /** The slot's group plus 1 if it has this tag, else 0. A branch here would be mispredicted. */
  private static int occupant(long slot, int tag) {
    return (int) (slot & (slot >>> 32 ^ Integer.toUnsignedLong(tag)) - 1 >> 63);
  }

  private int probe(int index, boolean add) {
    int tag = (int) (hashes[index] >>> 32);
    int mask = slots.length - 1;
    int at = tag & mask;
    for (long slot = slots[at]; slot != 0; slot = slots[at]) {
      if ((int) (slot >>> 32) == tag && matches(index, (int) slot - 1)) {
        return (int) slot - 1;
      }
      at = at + 1 & mask;
    }
    if (!add) {
      return ABSENT;
    }
    for (KeyColumn column : columns) {
      column.add(index);
    }
    slots[at] = (long) tag << 32 | ++size;
    if (size * 2 > slots.length) {
      enlarge();
    }
    return size - 1;
  }

  private boolean matches(int index, int group) {
    for (KeyColumn column : columns) {
      if (!column.matches(index, group)) {
        return false;
      }
    }
    return true;
  }

  private void enlarge() {
    if (slots.length == MOST_SLOTS) {
      throw new SqlException(SqlState.OUT_OF_MEMORY, "too many groups");
    }
    long[] larger = new long[slots.length * 2];
    int mask = larger.length - 1;
    for (long slot : slots) {
      if (slot != 0) {
        int at = (int) (slot >>> 32) & mask;
        while (larger[at] != 0) {
          at = at + 1 & mask;
        }
        larger[at] = slot;
      }
    }
    slots = larger;
  }
}
