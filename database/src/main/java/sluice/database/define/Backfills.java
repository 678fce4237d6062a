package sluice.database.define;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.read.ReadView;
import sluice.database.read.Reads;
import sluice.database.run.LogPins;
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
 * its reader gets a <i>backfill</i>: a log of its own with a copy of the table's rows. Waiting for
 * the table's writers and copying it take long, so both are done before the catalog is locked.
 */
final class Backfills {
  private final Store store;
  private final CatalogStore catalogs;
  private final Reads reads;
  private final LogPins pins;
  private final int batchRows;

  Backfills(Store store, CatalogStore catalogs, Reads reads, LogPins pins, int batchRows) {
    this.store = store;
    this.catalogs = catalogs;
    this.reads = reads;
    this.pins = pins;
    this.batchRows = batchRows;
  }

  /** Where a new reader starts in each of its inputs, and the commit that will create it. */
  final class Start implements AutoCloseable {
    private final Commit commit = store.begin();
    private final List<LogPins.Pin> pinned = new ArrayList<>();
    private final List<Long> logs = new ArrayList<>();
    private final List<Supplier<Progress.Position>> positions = new ArrayList<>();

    Commit commit() {
      return commit;
    }

    /** For each input, its backfill log, or 0. */
    List<Long> logs() {
      return logs;
    }

    /** The caller is changing the catalog, so no stream is trimmed meanwhile. */
    List<Progress.Position> positions() {
      return positions.stream().map(Supplier::get).toList();
    }

    @Override
    public void close() {
      try (commit) {
        pinned.forEach(LogPins.Pin::close);
      }
    }
  }

  /** How an input is read. */
  enum From {
    /** A stream's rows, from the first that is still there. */
    FIRST_ROW,
    /** A copy of the input's rows, and then its changes. */
    COPY,
    /** What follows the effects of the commits so far. */
    NOW
  }

  /** The rows are a scan of a relation, or constants. */
  record Input(Plan rows, From from) {
    /** 0 for constants. */
    long relation() {
      return rows instanceof Plan.Scan scan ? scan.relation() : 0;
    }
  }

  /** The inputs of a query; {@code latest} skips the rows that its streams hold. */
  List<Input> inputsOf(Dataflow plan, boolean latest) {
    Catalog catalog = catalogs.current();
    plan.reads().forEach(read -> Reads.requireStored(catalog.relation(read)));
    From streams = latest ? From.NOW : From.FIRST_ROW;
    return plan.inputs().stream()
        .map(Dataflow.Input::rows)
        .map(
            rows ->
                new Input(
                    rows,
                    rows instanceof Plan.Scan scan && catalog.relation(scan.relation()).isStream()
                        ? streams
                        : From.COPY))
        .toList();
  }

  /** The caller must not be changing the catalog. */
  Start start(List<Input> inputs, long now, Environment environment) {
    Set<Long> awaited =
        inputs.stream()
            .filter(input -> input.from != From.FIRST_ROW && input.relation() != 0)
            .map(Input::relation)
            .collect(Collectors.toSet());
    Start start = new Start();
    try {
      awaited.forEach(relation -> start.pinned.add(pins.pin(relation)));
      try (ReadView view = reads.open(awaited, null, environment)) {
        for (Input input : inputs) {
          start.logs.add(
              input.from == From.COPY ? copy(start.commit, now, view.run(input.rows)) : 0);
          start.positions.add(position(input, view));
        }
      }
      return start;
    } catch (RuntimeException | Error failure) {
      start.close();
      throw failure;
    }
  }

  private Supplier<Progress.Position> position(Input input, ReadView view) {
    long relation = input.relation();
    if (input.from == From.FIRST_ROW) {
      return () ->
          new Progress.Position(
              Progress.Position.BACKFILLED, store.tail(relation).start(), Timeline.NO_WATERMARK);
    }
    LogTail tail = relation == 0 ? LogTail.EMPTY : view.tail(relation);
    return () ->
        input.from == From.COPY
            ? new Progress.Position(0, tail.end(), Timeline.NO_WATERMARK)
            : new Progress.Position(Progress.Position.BACKFILLED, tail.end(), tail.watermark());
  }

  /** Copies rows into a new log, and returns its id. */
  private long copy(Commit commit, long now, BatchSource source) {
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
