package sluice.storage;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDB;

/**
 * Gives back the disk of what has been removed from RocksDB. RocksDB compacts only when writes push
 * it to, and keeps a blob file while one blob in it is live.
 *
 * <p>Files that hold nothing but a dropped id are deleted, which takes no room. A family is
 * rewritten once a good part of it is dead, so each byte that is freed pays for moving a few.
 */
final class Compactor {
  /** Less garbage than this is left alone. */
  private static final long LEAST = 8 << 20;

  /** A family is rewritten when one part in so many is dead. */
  private static final int DEAD_SHARE = 3;

  /** Looking for garbage takes at most one part in so many of a core. */
  private static final int SURVEY_SHARE = 50;

  private final Path folder;
  private final Rocks rocks;
  private final Reader latest;
  private final Garbage garbage;

  /** For each family, the bytes removed since it was last looked at, or 1 if they are not known. */
  private final Map<Family, AtomicLong> removed = new EnumMap<>(Family.class);

  private @Nullable Round waiting;
  private long nextSurvey = System.nanoTime();

  /**
   * Work that waits until no snapshot sees what it would free.
   *
   * @param sequence RocksDB's number of the last write that it concerns
   */
  private record Round(Set<Long> logs, Set<Long> states, List<Family> families, long sequence) {
    boolean hasDrops() {
      return !logs.isEmpty() || !states.isEmpty();
    }
  }

  Compactor(Path folder, Rocks rocks, Reader latest) {
    this.folder = folder;
    this.rocks = rocks;
    this.latest = latest;
    garbage = new Garbage(rocks, latest);
    // An earlier run may have left garbage anywhere.
    Family.OF_IDS.forEach(family -> removed.put(family, new AtomicLong(LEAST)));
  }

  /** Notes that a commit has removed something. */
  void expect(Family family, long bytes) {
    requireNonNull(removed.get(family)).addAndGet(bytes);
  }

  /** Does what is worth doing, as far as snapshots allow. */
  synchronized void run() {
    if (waiting == null && System.nanoTime() - nextSurvey >= 0) {
      waiting = plan();
    }
    Round round = waiting;
    if (round != null && rocks.oldestVisible() >= round.sequence) {
      waiting = null;
      deleteFiles(RecordKind.DROPPED_LOG, round.logs, List.of(Family.ENTRIES, Family.ROWS));
      deleteFiles(RecordKind.DROPPED_STATE, round.states, List.of(Family.STATE));
      compact(round);
    }
  }

  /** Rewrites everything. */
  synchronized void vacuum() {
    rocks.flush();
    Stream.of(Family.values()).forEach(family -> rocks.compact(family, family == Family.PAYLOADS));
  }

  private @Nullable Round plan() {
    Set<Long> logs = latest.records(RecordKind.DROPPED_LOG).keySet();
    Set<Long> states = latest.records(RecordKind.DROPPED_STATE).keySet();
    List<Family> families = new ArrayList<>();
    removed.forEach(
        (family, bytes) -> {
          // To measure blobs it must flush them, which small removals do not repay.
          if (!(family == Family.STATE ? states : logs).isEmpty()
              || bytes.get() >= (family == Family.PAYLOADS ? LEAST : 1)) {
            bytes.set(0);
            families.add(family);
          }
        });
    return families.isEmpty()
        ? null
        : new Round(logs, states, families, rocks.call(RocksDB::getLatestSequenceNumber));
  }

  private void compact(Round round) {
    long started = System.nanoTime();
    List<Family> dead = round.families.stream().filter(this::hasGarbage).toList();
    nextSurvey = System.nanoTime() + SURVEY_SHARE * (System.nanoTime() - started);
    // The log holds removed rows until every family in it is flushed.
    if (round.hasDrops() && !dead.isEmpty()) {
      rocks.flush();
    }
    for (Family family : dead) {
      rocks.compact(family, false);
      long blobs = blobBytes(family);
      long unused = rocks.property(family, "live-blob-file-garbage-size");
      if (isWorthwhile(unused, blobs) && hasRoom(blobs - unused)) {
        rocks.compact(family, true);
      }
    }
  }

  /** No id is used again, and no snapshot sees these, so their keys may vanish in any order. */
  private void deleteFiles(RecordKind kind, Set<Long> ids, List<Family> families) {
    if (ids.isEmpty()) {
      return;
    }
    // A loss of power must not undo a drop whose files are gone.
    rocks.sync();
    List<byte[]> ranges =
        ids.stream().flatMap(id -> Stream.of(Family.key(id), Family.key(id + 1))).toList();
    rocks.change(
        db -> {
          for (Family family : families) {
            db.deleteFilesInRanges(rocks.handle(family), ranges, false);
          }
          for (long id : ids) {
            db.delete(rocks.handle(Family.RECORDS), kind.key(id));
          }
        });
  }

  /** Only a compaction of their keys, which moves no blob, tells how many blobs are dead. */
  private boolean hasGarbage(Family family) {
    long total = garbage.total(family);
    if (family == Family.PAYLOADS) {
      return total + blobBytes(family) >= LEAST && hasRoom(total);
    }
    long dead = total < LEAST ? 0 : garbage.dead(family);
    return isWorthwhile(dead, total) && hasRoom(total - dead);
  }

  private long blobBytes(Family family) {
    return rocks.property(family, "live-blob-file-size");
  }

  private static boolean isWorthwhile(long dead, long total) {
    return dead >= LEAST && dead >= total / DEAD_SHARE;
  }

  private boolean hasRoom(long bytes) {
    return folder.toFile().getUsableSpace() > bytes;
  }
}
