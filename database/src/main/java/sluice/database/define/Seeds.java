package sluice.database.define;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import sluice.database.catalog.Catalog;
import sluice.database.read.ReadView;
import sluice.database.read.Reads;
import sluice.database.run.Progress;
import sluice.database.transaction.Transactions;
import sluice.engine.continuous.plan.Dataflow;
import sluice.storage.Append;
import sluice.storage.Coalescer;
import sluice.storage.Commit;
import sluice.storage.LogTail;
import sluice.storage.Stamp;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.expression.Environment;
import sluice.values.plan.Plan;

/**
 * Finds where a new query starts in each input. For a table that is a copy of its rows as they are,
 * in a log of the query's own, and then its changes.
 */
final class Seeds {
  private final Transactions shared;
  private final Commit commit;
  private final Stamp stamp;
  private final List<Long> logs = new ArrayList<>();

  Seeds(Transactions shared, Commit commit, long now) {
    this.shared = shared;
    this.commit = commit;
    stamp = new Stamp(0, now);
  }

  /** The caller is changing the catalog, so no log is trimmed meanwhile. */
  Progress start(
      Dataflow plan, boolean latest, Catalog catalog, Reads reads, Environment environment) {
    Set<Long> awaited =
        plan.reads().stream()
            .filter(id -> latest || !catalog.relation(id).isStream())
            .collect(Collectors.toSet());
    awaited.forEach(shared.store()::follow);
    List<Progress.Position> positions = new ArrayList<>();
    try (ReadView view = reads.open(awaited, null, environment)) {
      for (Dataflow.Input input : plan.inputs()) {
        long relation = input.rows() instanceof Plan.Scan scan ? scan.relation() : 0;
        LogTail tail =
            awaited.contains(relation) ? view.tail(relation) : shared.store().tail(relation);
        boolean stream = relation != 0 && catalog.relation(relation).isStream();
        logs.add(stream ? 0 : copy(view.run(input.rows())));
        positions.add(
            new Progress.Position(
                stream ? Progress.Position.SEEDED : 0,
                stream && !latest ? tail.start() : tail.end(),
                stream && latest ? tail.watermark() : Timeline.NO_WATERMARK));
      }
    }
    return Progress.from(positions);
  }

  /** For each input, its seed's log, or 0. */
  List<Long> logs() {
    return logs;
  }

  /** Copies rows into a new log, and returns its id. */
  long copy(BatchSource source) {
    long log = shared.catalogs().newId();
    commit.createLog(log);
    Coalescer batches =
        new Coalescer(
            shared.batchRows(),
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
