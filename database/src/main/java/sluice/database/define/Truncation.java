package sluice.database.define;

import java.util.List;
import java.util.function.LongSupplier;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.concurrent.Latches;
import sluice.database.request.Request;
import sluice.database.run.Barrier;
import sluice.database.run.Scheduler;
import sluice.database.write.RowWriter;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.planner.statement.Definition;
import sluice.storage.Append;
import sluice.storage.Commit;
import sluice.storage.Reader;
import sluice.storage.Store;
import sluice.storage.TableEdit;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;
import sluice.values.catalog.Relation;
import sluice.values.expression.Environment;

/**
 * {@code TRUNCATE}. A stream's rows vanish from {@code SELECT} at once, and from the disk once
 * every query has read them. A table's are deleted, and its queries see that.
 */
final class Truncation {
  private final Store store;
  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final Latches latches;
  private final LongSupplier clock;

  Truncation(
      Store store,
      CatalogStore catalogs,
      Scheduler scheduler,
      Latches latches,
      LongSupplier clock) {
    this.store = store;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.latches = latches;
    this.clock = clock;
  }

  String execute(Definition.Truncate statement, Request request) {
    Catalog catalog = catalogs.current();
    List<Relation> relations =
        statement.relations().stream()
            .distinct()
            .map(
                relation ->
                    relation.id() == DeadLetters.STREAM.id()
                        ? relation
                        : RowWriter.alterable(relation, catalog))
            .toList();
    List<Long> ids = relations.stream().map(Relation::id).toList();
    Environment environment = request.environment();
    if (ids.contains(DeadLetters.STREAM.id())) {
      scheduler.awaitWriters(ids, environment);
    }
    long number;
    try (Barrier barrier = scheduler.barrier(ids, query -> false)) {
      barrier.hold(environment, Long.MAX_VALUE);
      barrier.requireDisk();
      try (Latches.Latch latch = latches.acquire(ids, List.of(), environment::checkCancelled)) {
        number = publish(relations);
      }
    }
    ids.forEach(request.transaction()::forget);
    scheduler.wake();
    store.awaitDurable(number);
    return "TRUNCATE TABLE";
  }

  private long publish(List<Relation> relations) {
    // Each row of a table leaves a tombstone, for which a full disk has no room.
    try (Commit commit =
        relations.stream().allMatch(Relation::isStream) ? store.beginRemoval() : store.begin()) {
      for (Relation relation : relations) {
        if (relation.isStream()) {
          commit.changeTail(relation.id(), tail -> tail.startingAt(tail.end()));
        } else {
          deleteRows(relation, commit);
        }
      }
      return commit.publish(clock.getAsLong());
    }
  }

  private void deleteRows(Relation table, Commit commit) {
    Reader reader = store.latest();
    TableEdit edit =
        new TableEdit(
            reader,
            commit,
            table,
            changes -> commit.append(changes, null, segment -> Append.of(table, segment)));
    for (byte[] from = new byte[0]; from != null; ) {
      Page page = reader.rows(table.id(), from, null, Keys.PAGE);
      for (StateStore.Entry row : page.entries()) {
        edit.beginChange();
        edit.replace(row.key(), row.value(), null);
      }
      edit.writeRows();
      from = page.next();
    }
    edit.flushLog();
  }
}
