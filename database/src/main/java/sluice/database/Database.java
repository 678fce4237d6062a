package sluice.database;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.cluster.Jobs;
import sluice.database.concurrent.Latches;
import sluice.database.concurrent.SystemThreads;
import sluice.database.concurrent.Threads;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.connect.Connectors;
import sluice.database.define.Definitions;
import sluice.database.housekeeping.IdleWatermarks;
import sluice.database.housekeeping.Janitor;
import sluice.database.housekeeping.Retention;
import sluice.database.read.BackupRows;
import sluice.database.read.Reads;
import sluice.database.read.Subscription;
import sluice.database.request.Outcome;
import sluice.database.request.Request;
import sluice.database.run.LatenessCounter;
import sluice.database.run.LogPins;
import sluice.database.run.RemoteSteps;
import sluice.database.run.Scheduler;
import sluice.database.system.SystemTableScans;
import sluice.database.system.SystemTables;
import sluice.database.system.postgres.PostgresTables;
import sluice.database.system.postgres.Sizes;
import sluice.database.transaction.CommitTimes;
import sluice.database.transaction.Committer;
import sluice.database.transaction.Transaction;
import sluice.database.transaction.Transactions;
import sluice.database.write.Load;
import sluice.database.write.RowWriter;
import sluice.database.write.Writes;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.plain.MemoryPool;
import sluice.engine.plugin.Plugins;
import sluice.planner.statement.Definition;
import sluice.planner.statement.SessionCommand;
import sluice.planner.statement.Statement;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.column.BatchSource;
import sluice.values.rights.Privilege;
import sluice.values.type.Field;

/**
 * An open data folder with its queries running. Any number of threads may use it; its methods
 * block.
 */
public final class Database implements AutoCloseable {
  private final Store store;
  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final Janitor janitor;
  private final LogPins pins;
  private final Committer committer;
  private final Transactions transactions;
  private final Reads reads;
  private final Definitions definitions;
  private final Descriptions descriptions;
  private final Connectors connectors;
  private final Jobs jobs;
  private final Plugins plugins;

  private Database(Path folder, Store store, DatabaseOptions options, Threads threads) {
    this.store = store;
    plugins =
        new Plugins(
            options.plugins() == null
                ? Plugins.createFolder(folder.resolve("plugins"))
                : options.plugins(),
            folder.resolve("loaded-jars"));
    ConnectorStatuses statuses = new ConnectorStatuses();
    LatenessCounter lateness = new LatenessCounter(store);
    SystemTables systemTables = new SystemTables(PostgresTables.all(), statuses, lateness);
    Latches latches = new Latches(threads);
    catalogs = new CatalogStore(store, options::now, systemTables.relations(), plugins, threads);
    scheduler =
        new Scheduler(
            store,
            catalogs,
            latches,
            threads,
            options.stateBytes(),
            options.batchRows(),
            options.patience());
    pins = new LogPins(store);
    janitor =
        new Janitor(
            store,
            catalogs,
            scheduler,
            new IdleWatermarks(store, scheduler, statuses),
            new Retention(store, pins, lateness),
            lateness,
            options::now,
            threads);
    committer =
        new Committer(store, catalogs, scheduler, latches, options::now, options.batchRows());
    transactions = new Transactions(store, committer, threads, options.batchRows());
    reads =
        new Reads(
            store,
            catalogs,
            scheduler,
            new SystemTableScans(systemTables, scheduler, statuses),
            new MemoryPool(options.selectBytes()));
    jobs =
        new Jobs(
            store,
            catalogs,
            transactions,
            new RemoteSteps(store, scheduler, latches, options::now, options.batchRows()),
            options::now,
            statuses,
            options.flink());
    definitions =
        new Definitions(
            store,
            catalogs,
            scheduler,
            latches,
            threads,
            pins,
            reads,
            statuses,
            jobs,
            options::now,
            options.batchRows());
    descriptions = new Descriptions(catalogs, reads, definitions);
    connectors = new Connectors(store, catalogs, transactions, options::now, statuses);
  }

  /**
   * Opens a data folder, creating it if it is missing. Its queries read on from where they were.
   */
  public static Database open(Path folder, DatabaseOptions options) {
    return open(folder, options, new SystemThreads());
  }

  /** As {@link #open(Path, DatabaseOptions)}, for a caller that decides which thread runs when. */
  public static Database open(Path folder, DatabaseOptions options, Threads threads) {
    Store store = new Store(folder);
    try {
      return new Database(folder, store, options, threads);
    } catch (RuntimeException failure) {
      store.close();
      throw failure;
    }
  }

  public Catalog catalog() {
    return catalogs.current();
  }

  /** Gives the user {@code sluice} a password, after which no client gets in without one. */
  public void setFirstPassword(String password) {
    definitions.setFirstPassword(password);
  }

  /** Whether there has been no commit but the first, which makes the catalog. */
  public boolean isNew() {
    return store.lastCommit() <= 1;
  }

  /** Throws the reason if writes are being refused, as they are while the disk is full. */
  public void requireWritable() {
    store.begin().close();
  }

  public Sizes sizes() {
    return new Sizes(store);
  }

  public CommitTimes commitTimes() {
    return committer.times();
  }

  /** Deletes all that is stored in a folder that is not open. Its plugins stay. */
  public static void erase(Path folder) {
    Store.erase(folder);
  }

  public Transaction begin() {
    return transactions.begin();
  }

  /** The columns of the rows that a statement returns, or null if it returns none. */
  public @Nullable List<Field> describe(Statement statement) {
    if (statement instanceof Statement.Select select) {
      return select.plan().fields();
    }
    if (statement instanceof Statement.Write write) {
      return Writes.fields(write);
    }
    return statement instanceof Definition ? null : descriptions.fields(statement);
  }

  /** Runs any statement but a {@link SessionCommand}. */
  public Outcome execute(Statement statement, Request request) {
    if (statement instanceof Statement.Select select) {
      return new Outcome(null, select.plan().fields(), reads.select(select.plan(), request));
    }
    if (statement instanceof Statement.Write write) {
      return Writes.execute(write, request, catalog(), reads);
    }
    if (statement instanceof Definition definition) {
      return Outcome.done(definitions.execute(definition, request));
    }
    return descriptions.execute(statement, request);
  }

  /**
   * Starts a {@code COPY ... FROM STDIN}. Its own {@code malformed} clause goes before the
   * stream's.
   */
  public Load load(SessionCommand.CopyFrom statement, Request request) {
    Relation target = RowWriter.writable(statement.target(), catalog());
    Dataflow.Side clause =
        statement.malformed() == null
            ? ownClause(target, request)
            : definitions.prepare(statement.malformed(), target, request);
    return new Load(target, statement.columns(), statement.options(), clause, catalog(), request);
  }

  /** A stream's {@code malformed} clause applies to the users who may insert into its table. */
  private Dataflow.@Nullable Side ownClause(Relation stream, Request request) {
    Catalog catalog = catalog();
    Dataflow.Side clause = catalog.malformedClauses().get(stream.id());
    if (clause == null
        || request
            .rights(catalog)
            .may(Privilege.INSERT, catalog.relation(clause.sink().relation()))) {
      return clause;
    }
    request.notice(
        "a malformed record will fail this COPY, since the user may not insert into the table of the stream's malformed clause");
    return null;
  }

  public Subscription subscribe(SessionCommand.Subscribe statement, Request request) {
    return new Subscription(statement, request, store, catalogs, reads, pins);
  }

  /** The files of a data folder that holds every commit so far. */
  public BatchSource backup(Request request) {
    return new BackupRows(store.backup(request.environment()::checkCancelled));
  }

  /**
   * Applies {@code retention} and {@code idle_timeout} now, as happens by itself a few times a
   * second.
   */
  public void sweep() {
    janitor.sweep();
  }

  /** Lets the steps in hand finish, and closes the folder. */
  @Override
  public void close() {
    try (store;
        plugins;
        scheduler;
        janitor) {
      jobs.close();
      connectors.close();
    }
  }
}
