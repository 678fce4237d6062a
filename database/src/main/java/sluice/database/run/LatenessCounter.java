package sluice.database.run;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import sluice.database.catalog.Catalog;
import sluice.storage.Commit;
import sluice.storage.LogEntry;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Keeps the {@link Lateness} of each stream that declares a watermark. It reads on in the log when
 * it is asked, and before rows are removed, so writers pay nothing and the counts are exact.
 */
public final class LatenessCounter {
  private static final int PAGE = 64;

  /** The most rows, or entries, that a restart may have to count again. */
  private static final long UNSAVED_ROWS = 1_000_000;

  private static final long UNSAVED_ENTRIES = 10_000;

  private final Store store;
  private final Map<Long, Lateness> counted = new ConcurrentHashMap<>();

  /** Used by the janitor alone. */
  private final Map<Long, Lateness> saved = new HashMap<>();

  public LatenessCounter(Store store) {
    this.store = store;
  }

  public static boolean covers(Relation relation) {
    Relation.Watermark watermark = relation.watermark();
    return watermark != null && watermark.origin() == Relation.Origin.DECLARED;
  }

  /** The counts of at least the rows that a snapshot has. */
  public Lateness read(Relation stream, Reader snapshot, Runnable checkCancelled) {
    return countTo(snapshot.tail(stream.id()).end().entry(), stream, snapshot, checkCancelled);
  }

  /** Has a commit that removes the entries before {@code end} store their counts. */
  public void keep(Relation relation, long end, Commit removal) {
    if (!covers(relation)) {
      return;
    }
    try {
      countTo(end, relation, store.latest(), () -> {});
    } catch (SqlException failure) {
      if (failure.state() != SqlState.DATA_CORRUPTED) {
        throw failure;
      }
      // Removal is how damaged rows are got rid of, so they go uncounted.
      counted.computeIfPresent(
          relation.id(),
          (id, counts) -> new Lateness(Math.max(end, counts.next()), counts.rows(), counts.late()));
    }
    save(relation.id(), counted.computeIfAbsent(relation.id(), this::stored), removal);
  }

  /** Forgets the streams that are dropped, and stores the counts that took long to make. */
  public void tidy(Catalog catalog) {
    counted.keySet().removeIf(stream -> catalog.find(stream) == null);
    saved.keySet().retainAll(counted.keySet());
    counted.forEach(
        (stream, counts) -> {
          Lateness last = saved.computeIfAbsent(stream, this::stored);
          if (counts.total() - last.total() > UNSAVED_ROWS
              || counts.next() - last.next() > UNSAVED_ENTRIES) {
            try (Commit commit = store.begin()) {
              save(stream, counts, commit);
              commit.apply();
            }
          }
        });
  }

  private void save(long stream, Lateness counts, Commit commit) {
    commit.put(RecordKind.LATENESS, stream, counts.encode());
    saved.put(stream, counts);
  }

  /** Counts never change once they are shared, so of two readers the one that got further wins. */
  private Lateness countTo(long end, Relation stream, Reader reader, Runnable checkCancelled) {
    Lateness counts = counted.computeIfAbsent(stream.id(), this::stored);
    while (counts.next() < end) {
      checkCancelled.run();
      List<LogEntry> page = reader.entries(stream.id(), counts.next(), end, PAGE);
      if (page.isEmpty()) {
        break;
      }
      counts =
          counted.merge(
              stream.id(),
              counts.after(page, stream, reader),
              (one, other) -> one.next() > other.next() ? one : other);
    }
    return counts;
  }

  private Lateness stored(long stream) {
    byte[] record = store.latest().record(RecordKind.LATENESS, stream);
    return record == null ? Lateness.none(store.tail(stream).stored()) : Lateness.decode(record);
  }
}
