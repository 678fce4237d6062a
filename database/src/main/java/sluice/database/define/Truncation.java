package sluice.database.define;

import java.util.List;
import sluice.database.catalog.Catalog;
import sluice.database.request.Request;
import sluice.database.run.Hold;
import sluice.database.transaction.Transactions;
import sluice.database.write.RowWriter;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.planner.statement.Definition;
import sluice.storage.Append;
import sluice.storage.Commit;
import sluice.storage.Reader;
import sluice.storage.TableEdit;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.catalog.Relation;

/**
 * {@code TRUNCATE}. A stream's rows vanish from {@code SELECT} at once, and from the disk once
 * every query has read them. A table's are deleted, and its queries see that.
 */
final class Truncation {
  private final Transactions shared;

  Truncation(Transactions shared) {
    this.shared = shared;
  }

  String execute(Definition.Truncate statement, Request request) {
    Catalog catalog = shared.catalogs().current();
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
    try (Hold hold = shared.scheduler().holdWriters(ids)) {
      hold.await(request.environment());
      long number = shared.latches().holding(ids, () -> publish(relations));
      ids.forEach(request.transaction()::forget);
      shared.scheduler().wake();
      shared.store().awaitDurable(number);
    }
    return "TRUNCATE TABLE";
  }

  private long publish(List<Relation> relations) {
    try (Commit commit = shared.store().begin()) {
      for (Relation relation : relations) {
        if (relation.isStream()) {
          commit.changeTail(relation.id(), tail -> tail.startingAt(tail.end()));
        } else {
          deleteRows(relation, commit);
        }
      }
      return commit.publish(shared.clock().getAsLong());
    }
  }

  private void deleteRows(Relation table, Commit commit) {
    Reader reader = shared.store().latest();
    TableEdit edit =
        new TableEdit(
            reader,
            table,
            changes -> commit.append(changes, null, segment -> Append.of(table, segment)));
    List<StateStore.Entry> page = reader.rows(table.id(), new byte[0], null, Keys.PAGE);
    while (!page.isEmpty()) {
      for (StateStore.Entry row : page) {
        edit.beginChange();
        edit.replace(row.key(), row.value(), null);
      }
      edit.writeRows(commit);
      page = reader.rows(table.id(), Keys.after(page.get(page.size() - 1).key()), null, Keys.PAGE);
    }
    edit.flushLog();
  }
}
