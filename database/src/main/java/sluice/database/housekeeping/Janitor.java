package sluice.database.housekeeping;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.catalog.CatalogStore;
import sluice.database.run.LatenessCounter;
import sluice.database.run.Scheduler;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;

/**
 * Does what the clock asks for: it moves idle watermarks, sets off processing-time timers, and
 * removes rows that are past their retention or that every reader has read.
 */
public final class Janitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Janitor.class);
  private static final long PERIOD_MILLIS = 250;

  private final Store store;
  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final IdleWatermarks idleWatermarks;
  private final Retention retention;
  private final LatenessCounter lateness;
  private final LongSupplier clock;
  private @Nullable String lastFailure;

  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "sluice-janitor");
            thread.setDaemon(true);
            return thread;
          });

  /** The clock gives microseconds since 1970. */
  public Janitor(
      Store store,
      CatalogStore catalogs,
      Scheduler scheduler,
      IdleWatermarks idleWatermarks,
      Retention retention,
      LatenessCounter lateness,
      LongSupplier clock) {
    this.idleWatermarks = idleWatermarks;
    this.retention = retention;
    this.lateness = lateness;
    this.store = store;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.clock = clock;
    timer.scheduleWithFixedDelay(this::tick, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Does one round now, besides the regular ones. */
  public synchronized void sweep() {
    catalogs.whileStill(
        catalog -> {
          long now = clock.getAsLong();
          ringAlarms(now);
          lateness.tidy(catalog);
          idleWatermarks.forgetDropped(catalog);
          for (Relation relation : catalog.relations()) {
            StreamOptions options =
                relation.options().isEmpty() ? null : StreamOptions.of(relation);
            if (options != null && options.idleTimeout() != StreamOptions.OFF) {
              idleWatermarks.moveIfIdle(catalog, relation, options.idleTimeout(), now);
            }
            retention.trim(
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
}
