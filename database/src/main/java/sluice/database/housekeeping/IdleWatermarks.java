package sluice.database.housekeeping;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import sluice.database.catalog.Catalog;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.run.Progress;
import sluice.database.run.Scheduler;
import sluice.storage.Append;
import sluice.storage.Commit;
import sluice.storage.LogTail;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;

/** Moves the watermark of each stream that has had no row for its {@code idle_timeout}. */
public final class IdleWatermarks {
  private final Store store;
  private final Scheduler scheduler;
  private final ConnectorStatuses connectors;
  private final Map<Long, IdlePeriod> periods = new HashMap<>();

  /**
   * A time in which a stream has had no row.
   *
   * @param offset the stream's end, which a new row would move
   * @param watermark the watermark at the start of the period
   * @param moved the watermark that it was last moved to
   */
  private record IdlePeriod(long since, long offset, long watermark, long moved) {}

  public IdleWatermarks(Store store, Scheduler scheduler, ConnectorStatuses connectors) {
    this.store = store;
    this.scheduler = scheduler;
    this.connectors = connectors;
  }

  void forgetDropped(Catalog catalog) {
    periods.keySet().removeIf(id -> catalog.find(id) == null);
  }

  /** An idle watermark moves as fast as the clock does, from where the last row left it. */
  void moveIfIdle(Catalog catalog, Relation stream, long timeout, long now) {
    LogTail tail = store.tail(stream.id());
    IdlePeriod idle = periods.get(stream.id());
    if (idle == null || idle.offset != tail.end().offset() || idle.moved != tail.watermark()) {
      periods.put(
          stream.id(),
          new IdlePeriod(now, tail.end().offset(), tail.watermark(), tail.watermark()));
      return;
    }
    long target = Timeline.plus(idle.watermark, now - idle.since);
    if (idle.watermark == Timeline.NO_WATERMARK && holdsOthersBack(catalog, stream)) {
      target = now - requireNonNull(stream.watermark()).delay();
    }
    if (now - idle.since >= timeout
        && target > tail.watermark()
        && !hasBacklog(catalog, stream, now)) {
      try (Commit commit = store.begin()) {
        commit.append(Append.advance(stream.id(), target));
        commit.publish(now);
      }
      periods.put(stream.id(), new IdlePeriod(idle.since, idle.offset, idle.watermark, target));
      scheduler.wake();
    }
  }

  /**
   * A stream that has never had a row takes the clock's own time, but only if other rows wait for
   * it: that makes any older row late.
   */
  private boolean holdsOthersBack(Catalog catalog, Relation stream) {
    Set<Long> reached = catalog.downstream(Set.of(stream.id()));
    return catalog.queries().stream()
            .map(query -> query.plan().reads())
            .anyMatch(
                reads ->
                    !Collections.disjoint(reads, reached)
                        && reads.stream()
                            .anyMatch(
                                other -> store.tail(other).watermark() != Timeline.NO_WATERMARK))
        || reached.stream()
            .anyMatch(
                log ->
                    store.tail(log).writers().values().stream()
                        .anyMatch(mark -> mark != Timeline.NO_WATERMARK));
  }

  /** Whether a query that writes the stream has rows left to read, or its topic may have. */
  private boolean hasBacklog(Catalog catalog, Relation stream, long now) {
    if (stream.hasConnector()) {
      return !connectors.isIdle(stream.id(), now);
    }
    return catalog.queries().stream()
        .filter(query -> query.plan().writes().contains(stream.id()))
        .anyMatch(
            query ->
                query.plan().reads().stream()
                    .anyMatch(
                        log ->
                            Progress.firstUnread(store.latest(), query, log)
                                < store.tail(log).end().entry()));
  }
}
