package sluice.database.read;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.database.access.Rights;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.transaction.PendingRows;
import sluice.database.transaction.Transaction;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.engine.plain.MemoryPool;
import sluice.engine.plain.Selects;
import sluice.engine.plain.Snapshot;
import sluice.planner.optimize.Optimizer;
import sluice.planner.optimize.SecurityBarriers;
import sluice.storage.LogTail;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.storage.Segment;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;

/** What one statement reads. */
public final class ReadView implements Snapshot, AutoCloseable {
  /** In a scan of a table, the column that holds each row's stored key, as {@code bytea}. */
  public static final int ROW_KEY = -2;

  private final Catalog catalog;
  private final @Nullable Transaction transaction;
  private final Environment environment;
  private final MemoryPool memory;
  private final SystemScans systemTables;

  private final SmallEntries smallEntries;

  /** How much of the transaction's own writes the statement sees, by relation. */
  private final Map<Long, List<Segment>> ownSegments = new HashMap<>();

  private final Map<Long, PendingRows.AsOf> ownRows = new HashMap<>();
  private Set<Long> derived = Set.of();
  private @Nullable Reader written;

  /** The snapshots that were taken as queries caught up, in order. */
  private final List<Reader> afterQueries = new ArrayList<>();

  /** Which of those holds each query's progress, and each relation that it writes, by id. */
  private final Map<Long, Reader> snapshots = new HashMap<>();

  private @Nullable String behind;

  ReadView(
      Catalog catalog,
      @Nullable Transaction transaction,
      Environment environment,
      MemoryPool memory,
      SystemScans systemTables,
      SmallEntries smallEntries) {
    this.smallEntries = smallEntries;
    this.catalog = catalog;
    this.transaction = transaction;
    this.environment = environment;
    this.memory = memory;
    this.systemTables = systemTables;
  }

  /** Optimises and runs a plan that reads no other relations than those the view was opened for. */
  public BatchSource run(Plan plan) {
    return Selects.open(
        plan instanceof Plan.Rows ? plan : Optimizer.optimize(plan, barriers()),
        this,
        environment,
        memory);
  }

  /** An environment in which expressions can run subqueries on this view. */
  public Environment withSubqueries() {
    return Selects.withSubqueries(this, environment, memory.limit());
  }

  /** Where a relation's log stands in this view. */
  public LogTail tail(long relation) {
    return reader(relation).tail(relation);
  }

  @Override
  public BatchSource scan(Plan.Scan scan, Environment scope) {
    Relation relation = catalog.relation(scan.relation());
    if (relation.sort() == Relation.Sort.SYSTEM) {
      return BatchSource.of(
          List.of(
              systemTables.read(
                  relation.id(),
                  scan.columns(),
                  new SystemScans.Sources(
                      rights(), environment, latest(), this::snapshotOf, this::countLetters))));
    }
    ScanBounds bounds = new ScanBounds(scan, scope);
    if (relation.id() == DeadLetters.STREAM.id() && !rights().isSuperuser()) {
      List<Integer> columns =
          Lists.concat(scan.columns(), List.of(relation.indexOf(DeadLetters.RELATIONS.name())));
      return new LetterScan(scanStream(relation, columns, bounds), rights());
    }
    if (relation.isStream()) {
      return scanStream(relation, scan.columns(), bounds);
    }
    return new TableScan(
        reader(relation.id()), relation, scan.columns(), bounds, ownRows.get(relation.id()));
  }

  @Override
  public void close() {
    if (written != null) {
      written.close();
    }
    afterQueries.forEach(Reader::close);
    ownRows.values().forEach(PendingRows.AsOf::close);
    ownRows.clear();
  }

  void setReaders(Reader snapshot, Set<Long> fedByQueries) {
    written = snapshot;
    derived = fedByQueries;
  }

  /** Why the queries could not catch up, if they could not. */
  @Nullable String behind() {
    return behind;
  }

  void setBehind(String reason) {
    behind = reason;
  }

  void addSnapshotOf(List<QueryDefinition> queries, Reader snapshot) {
    afterQueries.add(snapshot);
    for (QueryDefinition query : queries) {
      snapshots.put(query.id(), snapshot);
      // A writer that was resumed meanwhile arrives later, when the others may have gone on.
      query.plan().writes().forEach(relation -> snapshots.putIfAbsent(relation, snapshot));
    }
  }

  /** A relation that was dropped while its writers were waited for must not read as empty. */
  void requireUndropped(long relation) {
    if (snapshotOf(relation).record(RecordKind.LOG_TAIL, relation) == null) {
      throw new SqlException(
          SqlState.UNDEFINED_TABLE, catalog.relation(relation).describe() + " has been dropped");
    }
  }

  /** The last client's commit that the view can show. */
  long commit() {
    return written == null ? 0 : latest().commit();
  }

  private BatchSource scanStream(Relation stream, List<Integer> columns, ScanBounds bounds) {
    return new StreamScan(
        reader(stream.id()),
        stream,
        columns,
        bounds,
        ownSegments.getOrDefault(stream.id(), List.of()),
        smallEntries);
  }

  private long countLetters() {
    Relation letters = DeadLetters.STREAM;
    long count = 0;
    try (BatchSource source =
        scan(
            new Plan.Scan(letters.id(), letters.name().name(), List.of(), List.of(), List.of()),
            environment)) {
      for (Batch rows = source.next(); rows != null; rows = source.next()) {
        environment.checkCancelled();
        count += rows.size();
      }
    }
    return count;
  }

  private SecurityBarriers barriers() {
    Rights rights = rights();
    return rights.isSuperuser()
        ? SecurityBarriers.NONE
        : new SecurityBarriers(relation -> !rights.maySelect(List.of(relation)), this::succeeds);
  }

  private boolean succeeds(Expr fixed) {
    try {
      Programs.evaluate(fixed, environment);
      return true;
    } catch (SqlException failure) {
      return false;
    }
  }

  /** Those of the session's user, also where a view leads to a system table. */
  private Rights rights() {
    return new Rights(catalog, environment.service(Rights.class).user());
  }

  private Reader reader(long relation) {
    return derived.contains(relation) || relation == DeadLetters.STREAM.id()
        ? snapshotOf(relation)
        : requireNonNull(written);
  }

  private Reader snapshotOf(long queryOrRelation) {
    return snapshots.getOrDefault(queryOrRelation, latest());
  }

  private Reader latest() {
    return afterQueries.isEmpty()
        ? requireNonNull(written)
        : afterQueries.get(afterQueries.size() - 1);
  }

  /** Fixes what the statement sees of its own transaction, before it writes more. */
  void fixOwnWrites(long relation) {
    if (transaction != null) {
      PendingRows rows = transaction.pending(relation);
      if (rows != null) {
        ownRows.computeIfAbsent(relation, id -> rows.asOfNow());
      }
      if (catalog.relation(relation).isStream()) {
        ownSegments.computeIfAbsent(relation, transaction::appended);
      }
    }
  }
}
