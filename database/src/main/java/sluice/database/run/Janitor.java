package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.connect.SinkProgress;
import sluice.engine.continuous.plan.Dataflow;
import sluice.storage.Append;
import sluice.storage.Commit;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.changelog.Timeline;
import sluice.values.plan.Plan;

/**
 * Does what the clock asks for: it moves idle watermarks, sets off processing-time timers, and
 * removes rows that are past their retention or that every reader has read.
 */
public final class Janitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Janitor.class);
  private static final long PERIOD_MILLIS = 250;
  private static final int PAGE = 1024;

  private final Store store;
  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final ConnectorStatuses connectors;
  private final LatenessCounter lateness;
  private final LongSupplier clock;
  private @Nullable String lastFailure;
  private final Map<Long, Lull> lulls = new HashMap<>();
  private final Set<Pin> pins = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "sluice-janitor");
            thread.setDaemon(true);
            return thread;
          });

  /**
   * A time since which a stream has had no row, with its end and its watermark then, and the
   * watermark it was last moved to.
   */
  private record Lull(long since, long offset, long watermark, long moved) {}

  /** Keeps a table's changes for a reader that is not a query, until it is closed. */
  public final class Pin implements AutoCloseable {
    private final long log;
    private volatile long entry;

    private Pin(long log) {
      this.log = log;
    }

    /** Lets go of the entries before this one. */
    public void moveTo(long next) {
      entry = next;
    }

    @Override
    public void close() {
      pins.remove(this);
    }
  }

  /** The clock gives microseconds since 1970. */
  public Janitor(
      Store store,
      CatalogStore catalogs,
      Scheduler scheduler,
      ConnectorStatuses connectors,
      LatenessCounter lateness,
      LongSupplier clock) {
    this.connectors = connectors;
    this.lateness = lateness;
    this.store = store;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.clock = clock;
    timer.scheduleWithFixedDelay(this::tick, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Keeps every change that is logged from now on. */
  public Pin pin(long log) {
    store.follow(log);
    Pin pin = new Pin(log);
    pins.add(pin);
    return pin;
  }

  /** Does one round now, besides the regular ones. */
  public synchronized void sweep() {
    catalogs.whileStill(
        catalog -> {
          long now = clock.getAsLong();
          ringAlarms(now);
          lateness.tidy(catalog);
          lulls.keySet().removeIf(id -> catalog.find(id) == null);
          for (Relation relation : catalog.relations()) {
            StreamOptions options =
                relation.options().isEmpty() ? null : StreamOptions.of(relation);
            if (options != null && options.idleTimeout() != StreamOptions.OFF) {
              moveIfIdle(catalog, relation, options.idleTimeout(), now);
            }
            trim(
                catalog,
                relation,
                options == null || options.retention() == StreamOptions.OFF
                    ? Long.MIN_VALUE
                    : now - options.retention());
          }
        });
    store.reclaim();
  }

  @Override
  public void close() {
    timer.shutdown();
    try {
      timer.awaitTermination(1, TimeUnit.MINUTES);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  private void tick() {
    try {
      // The files of a commit that failed may be what fills the disk.
      store.reclaim();
    } catch (RuntimeException cause) {
      report(cause);
    }
    try {
      store.mend();
      scheduler.resume();
      sweep();
      lastFailure = null;
    } catch (RuntimeException cause) {
      report(cause);
    }
  }

  /** A full disk fails every round in the same way, which is logged once. */
  private void report(RuntimeException cause) {
    if (!cause.toString().equals(lastFailure)) {
      lastFailure = cause.toString();
      LOG.error("housekeeping failed", cause);
    }
  }

  /** Gives the queries whose timers are due a commit that tells the time, if no client has. */
  private void ringAlarms(long now) {
    if (scheduler.hasAlarm(store.lastStamp().time(), now)) {
      try (Commit commit = store.begin()) {
        commit.publish(now);
      }
      scheduler.wake();
    }
  }

  /** An idle watermark moves as fast as the clock does, from where the last row left it. */
  private void moveIfIdle(Catalog catalog, Relation stream, long timeout, long now) {
    LogTail tail = store.tail(stream.id());
    Lull lull = lulls.get(stream.id());
    if (lull == null || lull.offset != tail.end().offset() || lull.moved != tail.watermark()) {
      lulls.put(
          stream.id(), new Lull(now, tail.end().offset(), tail.watermark(), tail.watermark()));
      return;
    }
    long target = Timeline.plus(lull.watermark, now - lull.since);
    if (lull.watermark == Timeline.NO_WATERMARK && holdsOthersBack(catalog, stream)) {
      target = now - requireNonNull(stream.watermark()).delay();
    }
    if (now - lull.since >= timeout
        && target > tail.watermark()
        && !hasBacklog(catalog, stream, now)) {
      try (Commit commit = store.begin()) {
        commit.append(Append.advance(stream.id(), target));
        commit.publish(now);
      }
      lulls.put(stream.id(), new Lull(lull.since, lull.offset, lull.watermark, target));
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
                    .anyMatch(log -> unread(query, log) < store.tail(log).end().entry()));
  }

  /**
   * Removes the entries that no reader needs: those before the start, and those stored before a
   * time. A table's log has no start.
   */
  private void trim(Catalog catalog, Relation relation, long expiredBefore) {
    LogTail tail = store.tail(relation.id());
    long start = relation.isStream() ? tail.start().entry() : tail.end().entry();
    long most = expiredBefore == Long.MIN_VALUE ? start : tail.end().entry();
    if (tail.stored() >= most) {
      return;
    }
    long needed =
        LongStream.concat(
                catalog.queries().stream().mapToLong(query -> unread(query, relation.id())),
                pins.stream().filter(pin -> pin.log == relation.id()).mapToLong(pin -> pin.entry))
            .reduce(Math.min(most, unsent(catalog, relation.id())), Math::min);
    long from = tail.stored();
    while (from < needed) {
      List<LogEntry> gone =
          store.latest().entries(relation.id(), from, needed, from < start ? PAGE : 16).stream()
              .takeWhile(entry -> entry.number() < start || entry.stamp().time() < expiredBefore)
              .toList();
      if (gone.isEmpty()) {
        return;
      }
      LogEntry last = gone.get(gone.size() - 1);
      from = last.number() + 1;
      LogTail.Place next = new LogTail.Place(from, last.firstOffset() + last.segment().rows());
      try (Commit commit = store.begin()) {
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

  /**
   * The first entry of a log that a query has yet to read; the greatest number if it does not read
   * that log.
   */
  private long unread(QueryDefinition query, long log) {
    long first = Long.MAX_VALUE;
    List<Dataflow.Input> inputs = query.onFlink() ? List.of() : query.plan().inputs();
    for (int i = 0; i < inputs.size(); i++) {
      if (inputs.get(i).rows() instanceof Plan.Scan scan && scan.relation() == log) {
        first =
            Math.min(
                first,
                requireNonNull(Progress.read(store.latest(), query.id()))
                    .inputs()
                    .get(i)
                    .next()
                    .entry());
      }
    }
    return first;
  }
}
