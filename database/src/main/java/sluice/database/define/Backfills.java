package sluice.database.define;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.read.ReadView;
import sluice.database.read.Reads;
import sluice.database.run.Progress;
import sluice.engine.continuous.plan.Dataflow;
import sluice.storage.Append;
import sluice.storage.Coalescer;
import sluice.storage.Commit;
import sluice.storage.LogTail;
import sluice.storage.Stamp;
import sluice.storage.Store;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.expression.Environment;
import sluice.values.plan.Plan;

/**
 * Finds where a new query or sink starts to read. A table's log holds only its recent changes, so
 * its reader gets a <i>backfill</i>: a log of its own with a copy of the table's rows.
 */
final class Backfills {
  private final Store store;
  private final CatalogStore catalogs;
  private final Reads reads;
  private final int batchRows;

  /** Where a query starts, and for each of its inputs the backfill log, or 0. */
  record Start(Progress progress, List<Long> logs) {}

  Backfills(Store store, CatalogStore catalogs, Reads reads, int batchRows) {
    this.store = store;
    this.catalogs = catalogs;
    this.reads = reads;
    this.batchRows = batchRows;
  }

  /** The caller is changing the catalog, so no log is trimmed meanwhile. */
  Start start(Dataflow plan, boolean latest, Commit commit, long now, Environment environment) {
    Catalog catalog = catalogs.current();
    List<Long> logs = new ArrayList<>();
    Set<Long> awaited =
        plan.reads().stream()
            .filter(id -> latest || !catalog.relation(id).isStream())
            .collect(Collectors.toSet());
    awaited.forEach(store::follow);
    List<Progress.Position> positions = new ArrayList<>();
    try (ReadView view = reads.open(awaited, null, environment)) {
      for (Dataflow.Input input : plan.inputs()) {
        long relation = input.rows() instanceof Plan.Scan scan ? scan.relation() : 0;
        LogTail tail = awaited.contains(relation) ? view.tail(relation) : store.tail(relation);
        boolean stream = relation != 0 && catalog.relation(relation).isStream();
        logs.add(stream ? 0 : copy(commit, now, view.run(input.rows())));
        positions.add(
            new Progress.Position(
                stream ? Progress.Position.BACKFILLED : 0,
                stream && !latest ? tail.start() : tail.end(),
                stream && latest ? tail.watermark() : Timeline.NO_WATERMARK));
      }
    }
    return new Start(Progress.from(positions), logs);
  }

  /** Copies rows into a new log, and returns its id. */
  long copy(Commit commit, long now, BatchSource source) {
    Stamp stamp = new Stamp(0, now);
    long log = catalogs.newId();
    commit.createLog(log);
    Coalescer batches =
        new Coalescer(
            batchRows,
            changes ->
                commit.append(
                    changes,
                    null,
                    segment -> new Append(log, segment, Timeline.NO_WATERMARK, 0, stamp, false)));
    try (source) {
      for (Batch rows = source.next(); rows != null; rows = source.next()) {
        if (rows.size() > 0) {
          batches.add(Changes.of(rows));
        }
      }
    }
    batches.flush();
    return log;
  }
}
