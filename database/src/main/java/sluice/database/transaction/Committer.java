package sluice.database.transaction;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.CatalogStore;
import sluice.database.run.Barrier;
import sluice.database.run.Scheduler;
import sluice.database.run.TableLatches;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.storage.Append;
import sluice.storage.Coalescer;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.storage.TableEdit;
import sluice.values.catalog.Relation;
import sluice.values.column.BatchBuilder;
import sluice.values.expression.Environment;
import sluice.values.type.Formats;

/** Publishes a transaction's writes as one commit. */
public final class Committer {
  private final Store store;
  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final TableLatches latches;
  private final LongSupplier clock;
  private final int batchRows;
  private final CommitTimes times = new CommitTimes();

  /** The clock gives microseconds since 1970. */
  public Committer(
      Store store,
      CatalogStore catalogs,
      Scheduler scheduler,
      TableLatches latches,
      LongSupplier clock,
      int batchRows) {
    this.store = store;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.latches = latches;
    this.clock = clock;
    this.batchRows = batchRows;
  }

  public CommitTimes times() {
    return times;
  }

  /** Returns the commit's number if it has yet to become durable, and otherwise 0. */
  long publish(
      List<Append> appends,
      Map<Long, PendingRows> tables,
      @Nullable Consumer<Commit> further,
      Environment environment) {
    awaitWriters(appends, tables, environment);
    if (tables.isEmpty() && further == null) {
      store.publishDurably(appends, clock.getAsLong(), scheduler::wake);
      return 0;
    }
    long number = write(appends, tables, further, environment);
    scheduler.wake();
    return number;
  }

  /** Where queries write the same relation, their rows for earlier commits come first. */
  private void awaitWriters(
      List<Append> appends, Map<Long, PendingRows> tables, Environment environment) {
    Set<Long> fed = new HashSet<>(tables.keySet());
    appends.forEach(append -> fed.add(append.log()));
    fed.removeIf(relation -> !scheduler.feeds(relation) || relation == DeadLetters.STREAM.id());
    if (!fed.isEmpty()) {
      try (Barrier barrier = scheduler.barrierForWriters(fed)) {
        barrier.await(environment);
      }
    }
  }

  private long write(
      List<Append> appends,
      Map<Long, PendingRows> tables,
      @Nullable Consumer<Commit> further,
      Environment environment) {
    return latches.holding(
        tables.keySet(),
        () -> {
          try (Commit commit = store.begin()) {
            appends.forEach(commit::append);
            if (further != null) {
              further.accept(commit);
            }
            tables.forEach((table, rows) -> apply(table, rows, commit, environment.formats()));
            return commit.publish(clock.getAsLong());
          }
        });
  }

  private void apply(long id, PendingRows rows, Commit commit, Formats formats) {
    Relation table = catalogs.current().find(id);
    if (table == null) {
      return;
    }
    Coalescer log =
        new Coalescer(
            batchRows,
            changes -> commit.append(changes, null, segment -> Append.of(table, segment)));
    TableEdit edit = new TableEdit(store.latest(), table, log::add);
    // A query takes no row locks, so it may have used a key since it was checked.
    boolean contested = scheduler.feeds(id);
    rows.forEach(
        (key, row, inserts) -> {
          byte[] old = inserts && !contested ? null : edit.get(key);
          if (inserts && old != null && row != null) {
            BatchBuilder duplicate = edit.codec().newBuilder();
            edit.codec().decode(row, duplicate);
            throw edit.codec().duplicate(duplicate.build(), 0, formats);
          }
          edit.beginChange();
          if (!inserts || row != null) {
            edit.replace(key, old, row);
          }
          // Each key comes once, so it need not be remembered.
          edit.writeRows(commit);
        });
    edit.flushLog();
    log.flush();
  }
}
