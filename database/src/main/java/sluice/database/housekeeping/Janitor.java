package sluice.database.housekeeping;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.concurrent.Threads;
import sluice.database.run.LatenessCounter;
import sluice.database.run.Scheduler;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;

/**
 * Does what the clock asks for: it moves idle watermarks, sets off processing-time timers, and
 * removes rows that are past their retention or that every reader has read. A second thread
 * compacts the store, which may take long.
 */
public final class Janitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Janitor.class);
  private static final Duration PERIOD = Duration.ofMillis(250);
  private static final Duration COMPACTION_PERIOD = Duration.ofSeconds(1);

  private final Store store;
  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final IdleWatermarks idleWatermarks;
  private final Retention retention;
  private final LatenessCounter lateness;
  private final LongSupplier clock;
  private final Runnable stop;
  private final Runnable stopCompactor;

  /** The failures of the last round and of this one. A full disk fails each in the same way. */
  private Set<String> knownFailures = new HashSet<>();

  private Set<String> failures = new HashSet<>();

  /** The clock gives microseconds since 1970. */
  public Janitor(
      Store store,
      CatalogStore catalogs,
      Scheduler scheduler,
      IdleWatermarks idleWatermarks,
      Retention retention,
      LatenessCounter lateness,
      LongSupplier clock,
      Threads threads) {
    this.idleWatermarks = idleWatermarks;
    this.retention = retention;
    this.lateness = lateness;
    this.store = store;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.clock = clock;
    stop = threads.repeat("sluice-janitor", PERIOD, this::tick);
    stopCompactor = threads.repeat("sluice-compactor", COMPACTION_PERIOD, store::compact);
  }

  /** Does one round now, besides the regular ones. */
  public synchronized void sweep() {
    sweep(Runnable::run);
  }

  @Override
  public void close() {
    stop.run();
    store.interruptCompaction(stopCompactor);
  }

  private synchronized void tick() {
    knownFailures = failures;
    failures = new HashSet<>();
    // The files of a commit that failed may be what fills the disk.
    attempt(store::reclaim);
    attempt(store::mend);
    attempt(scheduler::resume);
    sweep(this::attempt);
  }

  private void sweep(Executor chores) {
    catalogs.whileStill(
        catalog -> {
          long now = clock.getAsLong();
          chores.execute(() -> ringAlarms(now));
          chores.execute(() -> lateness.tidy(catalog));
          idleWatermarks.forgetDropped(catalog);
          catalog
              .relations()
              .forEach(relation -> chores.execute(() -> tend(catalog, relation, now)));
        });
    chores.execute(store::reclaim);
  }

  private void tend(Catalog catalog, Relation relation, long now) {
    StreamOptions options = relation.options().isEmpty() ? null : StreamOptions.of(relation);
    if (options != null && options.idleTimeout() != StreamOptions.OFF) {
      idleWatermarks.moveIfIdle(catalog, relation, options.idleTimeout(), now);
    }
    retention.trim(
        catalog,
        relation,
        options == null || options.retention() == StreamOptions.OFF
            ? Long.MIN_VALUE
            : now - options.retention(),
        options == null || options.maxBytes() == StreamOptions.OFF
            ? Long.MAX_VALUE
            : options.maxBytes());
  }

  /** A chore that fails keeps no other from being done. A failure that lasts is logged once. */
  private void attempt(Runnable chore) {
    try {
      chore.run();
    } catch (RuntimeException | Error cause) {
      if (failures.add(cause.toString()) && !knownFailures.contains(cause.toString())) {
        LOG.error("housekeeping failed", cause);
      }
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
}
