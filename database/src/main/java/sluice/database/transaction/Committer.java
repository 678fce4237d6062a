package sluice.database.transaction;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.concurrent.Latches;
import sluice.database.run.Scheduler;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.storage.Append;
import sluice.storage.Coalescer;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.storage.TableEdit;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.type.Formats;

/**
 * Publishes a transaction's writes as one commit, if they still hold.
 *
 * <p>Row locks keep clients from each other's rows. Continuous queries and DDL take none, so that
 * an open transaction stalls neither. A commit therefore validates its writes against what those
 * have done meanwhile. It latches its relations first, and so do they, so nothing changes between
 * the validation and the write.
 */
public final class Committer {
  private final Store store;
  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final Latches latches;
  private final LongSupplier clock;
  private final int batchRows;
  private final CommitTimes times = new CommitTimes();

  /** The relations that a query writes, here or on Flink, or wrote before it was dropped. */
  private final Set<Long> queryTargets = ConcurrentHashMap.newKeySet();

  /** The clock gives microseconds since 1970. */
  public Committer(
      Store store,
      CatalogStore catalogs,
      Scheduler scheduler,
      Latches latches,
      LongSupplier clock,
      int batchRows) {
    this.store = store;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.latches = latches;
    this.clock = clock;
    this.batchRows = batchRows;
    catalogs.listen(
        catalog -> {
          queryTargets.removeIf(id -> catalog.find(id) == null);
          catalog.queries().forEach(query -> queryTargets.addAll(query.plan().writes()));
        });
  }

  public CommitTimes times() {
    return times;
  }

  /** Returns the commit's number if it has yet to become durable, and otherwise 0. */
  long publish(WriteSet writes, @Nullable Consumer<Commit> further, Environment environment) {
    Set<Long> streams = writes.streams();
    Set<Long> tables = writes.tables().keySet();
    awaitWriters(Lists.concat(List.copyOf(streams), List.copyOf(tables)), environment);
    long number;
    try (Latches.Latch latch = latches.acquire(tables, streams, environment::checkCancelled)) {
      Catalog catalog = catalogs.current();
      streams.forEach(stream -> validate(stream, writes, catalog, environment));
      tables.forEach(table -> validate(table, writes, catalog, environment));
      if (tables.isEmpty() && further == null) {
        store.publishDurably(writes.appends(), clock.getAsLong(), scheduler::wake);
        return 0;
      }
      try (Commit commit = store.begin()) {
        writes.appends().forEach(commit::append);
        if (further != null) {
          further.accept(commit);
        }
        writes
            .tables()
            .forEach(
                (table, rows) ->
                    apply(
                        catalog.relation(table),
                        rows,
                        writes.block(),
                        commit,
                        environment.formats()));
        number = commit.publish(clock.getAsLong());
      }
    }
    scheduler.wake();
    return number;
  }

  /** Where queries write the same relation, their rows for earlier commits come first. */
  private void awaitWriters(List<Long> relations, Environment environment) {
    List<Long> fed = new ArrayList<>(relations);
    fed.removeIf(relation -> !scheduler.feeds(relation) || relation == DeadLetters.STREAM.id());
    if (!fed.isEmpty()) {
      scheduler.awaitWriters(fed, environment);
    }
  }

  /** Fails if a relation has been dropped, or has new columns that the rows do not fit. */
  private void validate(long id, WriteSet writes, Catalog catalog, Environment environment) {
    Relation then = requireNonNull(writes.definitions().get(id));
    Relation now = catalog.find(id);
    if (now == null) {
      throw new SqlException(
          SqlState.UNDEFINED_TABLE,
          then.describe() + " was dropped before the transaction that wrote it could commit");
    }
    if (now.columns().size() == then.columns().size()) {
      return;
    }
    AddedColumns added = new AddedColumns(then, now);
    if (added.vary()) {
      throw conflict(
          "A computed column has been added to "
              + now.describe()
              + " since the transaction wrote it.");
    }
    if (!added.fitEveryRow()) {
      try {
        writes.check(id, added, store.latest(), environment);
      } catch (SqlException broken) {
        // The detail quotes the row, and a user who may update a table need not be allowed to read
        // it.
        throw new SqlException(broken.state(), String.valueOf(broken.getMessage()))
            .withDetail("The column was added after the transaction wrote the row.");
      }
    }
  }

  private void apply(
      Relation table, PendingRows rows, boolean block, Commit commit, Formats formats) {
    Coalescer log =
        new Coalescer(
            batchRows,
            changes -> commit.append(changes, null, segment -> Append.of(table, segment)));
    TableEdit edit = new TableEdit(store.latest(), commit, table, log::add);
    // Only a query can have taken a key that the transaction has locked.
    boolean contested = edit.codec().hasKey() && queryTargets.contains(table.id());
    rows.forEach(
        (key, row, base) -> {
          boolean inserts = base == PendingRows.ABSENT;
          byte[] old = inserts && !contested ? null : edit.get(key);
          if (inserts && old != null && row != null) {
            BatchBuilder duplicate = edit.codec().newBuilder();
            edit.codec().decode(row, duplicate);
            throw edit.codec().duplicate(duplicate.build(), 0, formats);
          }
          if (!inserts && PendingRows.checksum(old) != base) {
            requireOvertaken(table, rows, old != null, block);
          } else if (!inserts || row != null) {
            edit.beginChange();
            edit.replace(key, old, row);
            // Each key comes once, so it need not be remembered.
            edit.writeRows();
          }
        });
    edit.flushLog();
    log.flush();
  }

  /**
   * A query or a {@code TRUNCATE} has replaced a row since the transaction read it. Neither looks
   * at what it replaces, so keeping its result equals running the transaction first, which is the
   * order that Postgres's locks would force. That order is open only to a transaction whose client
   * has yet to hear of it, and not if the row is gone and may live on under a new key.
   */
  private static void requireOvertaken(
      Relation table, PendingRows rows, boolean rowExists, boolean block) {
    if (block || !rowExists && rows.mayHaveMoved()) {
      throw conflict(
          "A continuous query or a TRUNCATE has changed a row of "
              + table.describe()
              + " since the transaction wrote it.");
    }
  }

  private static SqlException conflict(String detail) {
    return new SqlException(
            SqlState.SERIALIZATION_FAILURE, "could not serialize access due to concurrent update")
        .withDetail(detail)
        .withHint("The transaction has been rolled back. Run it again.");
  }
}
