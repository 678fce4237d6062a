package sluice.database.housekeeping;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import sluice.database.catalog.Catalog;
import sluice.database.connect.SinkProgress;
import sluice.database.run.LatenessCounter;
import sluice.database.run.LogPins;
import sluice.database.run.Progress;
import sluice.storage.Commit;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Store;
import sluice.values.catalog.Relation;

/**
 * Removes the log entries that have expired, exceed a size or were truncated, once every reader has
 * read them.
 */
public final class Retention {
  private static final int PAGE = 1024;

  private final Store store;
  private final LogPins pins;
  private final LatenessCounter lateness;

  public Retention(Store store, LogPins pins, LatenessCounter lateness) {
    this.store = store;
    this.pins = pins;
    this.lateness = lateness;
  }

  /**
   * Removes the entries that no reader needs: those before the start, those stored before a time,
   * and the oldest while the log is over a size. A table's log has no start.
   */
  void trim(Catalog catalog, Relation relation, long expiredBefore, long mostBytes) {
    LogTail tail = store.tail(relation.id());
    long start = relation.isStream() ? tail.start().entry() : tail.end().entry();
    long excess = tail.bytes() - mostBytes;
    long most = expiredBefore == Long.MIN_VALUE && excess <= 0 ? start : tail.end().entry();
    if (tail.stored() >= most) {
      return;
    }
    long needed =
        catalog.queries().stream()
            .mapToLong(query -> Progress.firstUnread(store.latest(), query, relation.id()))
            .reduce(
                Math.min(most, Math.min(unsent(catalog, relation.id()), pins.first(relation.id()))),
                Math::min);
    long from = tail.stored();
    while (from < needed) {
      List<LogEntry> gone = new ArrayList<>();
      for (LogEntry entry :
          store
              .latest()
              .entries(relation.id(), from, needed, from < start || excess > 0 ? PAGE : 16)) {
        if (entry.number() >= start && entry.stamp().time() >= expiredBefore && excess <= 0) {
          break;
        }
        excess -= excess > 0 ? store.latest().bytes(relation.id(), entry) : 0;
        gone.add(entry);
      }
      if (gone.isEmpty()) {
        return;
      }
      LogEntry last = gone.get(gone.size() - 1);
      from = last.number() + 1;
      LogTail.Place next = new LogTail.Place(from, last.firstOffset() + last.segment().rows());
      try (Commit commit = store.beginRemoval()) {
        lateness.keep(relation, from, commit);
        commit.remove(relation.id(), gone);
        commit.changeTail(
            relation.id(), now -> now.start().entry() < next.entry() ? now.startingAt(next) : now);
        commit.apply();
      }
    }
  }

  /**
   * The first entry of a log that some sink has yet to send; the greatest number if it has no sink.
   */
  private long unsent(Catalog catalog, long log) {
    return catalog.sinks().stream()
        .filter(sink -> sink.relation() == log)
        .mapToLong(
            sink -> requireNonNull(SinkProgress.read(store.latest(), sink.id())).next().entry())
        .min()
        .orElse(Long.MAX_VALUE);
  }
}
