package sluice.storage;

import java.util.List;
import org.rocksdb.TableProperties;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;

/**
 * Measures how much of a family's room holds nothing live. It needs no history, so a restart loses
 * none.
 */
final class Garbage {
  /** The live bytes of an id are counted exactly if they fit in a page of this many entries. */
  private static final int COUNTED_ENTRIES = 10_000;

  private static final long WORTH_COUNTING = 256 << 10;
  private static final byte[] END = Family.key(Long.MAX_VALUE);

  private final Rocks rocks;
  private final Reader latest;

  Garbage(Rocks rocks, Reader latest) {
    this.rocks = rocks;
    this.latest = latest;
  }

  /** The room that a family's keys and values take, in files and in memory. */
  long total(Family family) {
    return latest.room(family, Family.key(0), END);
  }

  /** An estimate of the room that compacting a family would free. */
  long dead(Family family) {
    return Math.max(aroundLiveKeys(family), behindTombstones(family));
  }

  /** What drops, retention and truncation leave: ranges with few live keys, or none. */
  private long aroundLiveKeys(Family family) {
    long dead = 0;
    for (byte[] from = Family.key(0); ; ) {
      List<StateStore.Entry> next = latest.page(family, from, END, 1, 0).entries();
      byte[] first = next.isEmpty() ? END : next.get(0).key();
      dead += latest.room(family, from, first);
      if (next.isEmpty()) {
        return dead;
      }
      from = Family.key(new ByteReader(first).readLong() + 1);
      long room = latest.room(family, first, from);
      if (room >= WORTH_COUNTING) {
        Page live = latest.page(family, first, from, COUNTED_ENTRIES, 0);
        dead += live.isFull() ? 0 : Math.max(0, room - live.bytes());
      }
    }
  }

  /** What scattered deletions leave, if each hides a value of the usual size. */
  private long behindTombstones(Family family) {
    long entries = rocks.property(family, "num-entries-active-mem-table");
    long deletions = rocks.property(family, "num-deletes-active-mem-table");
    for (TableProperties file :
        rocks.call(db -> db.getPropertiesOfAllTables(rocks.handle(family))).values()) {
      entries += file.getNumEntries();
      deletions += file.getNumDeletions();
    }
    return (long)
        (total(family) * Math.min(1, (double) deletions / Math.max(1, entries - deletions)));
  }
}
