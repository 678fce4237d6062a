package sluice.database.define;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.Source;
import sluice.database.catalog.AccessList;
import sluice.database.catalog.CatalogStore;
import sluice.database.cluster.Jobs;
import sluice.database.concurrent.Latches;
import sluice.database.concurrent.Threads;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.read.Reads;
import sluice.database.request.Request;
import sluice.database.run.LogPins;
import sluice.database.run.Scheduler;
import sluice.database.write.RowWriter;
import sluice.engine.continuous.plan.Dataflow;
import sluice.planner.continuous.ContinuousPlanner;
import sluice.planner.statement.Definition;
import sluice.planner.statement.SideClause;
import sluice.storage.Append;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.compile.Programs;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;

/** Runs the statements that create and alter relations and schemas, and hands the others on. */
public final class Definitions {
  private final Store store;
  private final Scheduler scheduler;
  private final LongSupplier clock;
  private final Truncation truncation;
  private final AccessChanges access;
  private final ColumnAddition columns;
  private final CatalogStore catalogs;
  private final Reads reads;
  private final QueryCreation queries;
  private final Drops drops;

  private final ConnectorDefinitions connectors;

  /** The clock gives microseconds since 1970. */
  public Definitions(
      Store store,
      CatalogStore catalogs,
      Scheduler scheduler,
      Latches latches,
      Threads threads,
      LogPins pins,
      Reads reads,
      ConnectorStatuses statuses,
      Jobs jobs,
      LongSupplier clock,
      int batchRows) {
    this.store = store;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.reads = reads;
    this.clock = clock;
    Backfills backfills = new Backfills(store, catalogs, reads, pins, batchRows);
    QueryStops stops = new QueryStops(catalogs, scheduler, threads);
    access = new AccessChanges(catalogs, stops);
    columns = new ColumnAddition(catalogs, stops, latches, reads);
    queries = new QueryCreation(catalogs, scheduler, stops, backfills, clock, reads, jobs);
    connectors = new ConnectorDefinitions(store, catalogs, backfills, clock, statuses);
    drops = new Drops(catalogs, scheduler, stops, latches, connectors, jobs);
    truncation = new Truncation(store, catalogs, scheduler, latches, clock);
  }

  /** Gives the first user a password, on the word of whoever opened the data folder. */
  public void setFirstPassword(String password) {
    access.setFirstPassword(password);
  }

  /** Returns the command tag. */
  public String execute(Definition statement, Request request) {
    return withNoticesAfter(request, quiet -> run(statement, quiet));
  }

  /**
   * Sending a notice waits for a client that does not read, so the catalog must be free by then.
   */
  private static <T> T withNoticesAfter(Request request, Function<Request, T> statement) {
    List<Notice> notices = new ArrayList<>();
    try {
      return statement.apply(request.withNotices(notices::add));
    } finally {
      notices.forEach(request.notices());
    }
  }

  private String run(Definition statement, Request request) {
    if (statement instanceof Definition.Access change) {
      return access.execute(change, request);
    }
    if (statement instanceof Definition.CreateQuery create) {
      return queries.execute(create, request);
    }
    if (statement instanceof Definition.CreateTableAs create) {
      return createAs(create, request);
    }
    if (statement instanceof Definition.CreateFunction create) {
      return FunctionCreation.execute(create, catalogs, request);
    }
    if (statement instanceof Definition.Drop drop) {
      return drops.execute(drop, request);
    }
    if (statement instanceof Definition.AddColumn add) {
      return columns.execute(add, request);
    }
    if (statement instanceof Definition.Truncate truncate) {
      return truncation.execute(truncate, request);
    }
    if (statement instanceof Definition.AdvanceWatermark advance) {
      return advance(advance, request);
    }
    if (statement instanceof Definition.PauseQuery pause) {
      return queries.pause(pause, request);
    }
    if (statement instanceof Definition.AlterQuery alter) {
      return queries.alter(alter, request);
    }
    if (statement instanceof Definition.CreateSink create) {
      return connectors.createSink(create, request);
    }
    Source.Start start =
        statement instanceof Definition.CreateRelation create
            ? connectors.locate(create.relation(), request)
            : null;
    try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
      String tag;
      if (statement instanceof Definition.CreateRelation create) {
        tag = create(create, start, edit, request);
      } else if (statement instanceof Definition.AlterSink alter) {
        tag = connectors.alterSink(alter, edit, request);

      } else if (statement instanceof Definition.SetOptions set) {
        tag = setOptions(set, edit, request);
      } else {
        tag = createSchema((Definition.CreateSchema) statement, edit, request);
      }
      edit.publish();
      return tag;
    }
  }

  /** The plan that a statement would run, without creating anything. */
  public Dataflow explain(Definition.CreateQuery statement, Request request) {
    return queries.explain(statement, request);
  }

  /**
   * Binds the {@code malformed} clause of a {@code COPY}, creating its table if that is missing.
   */
  public Dataflow.Side prepare(SideClause clause, Relation loaded, Request request) {
    return withNoticesAfter(request, quiet -> bind(clause, loaded, quiet));
  }

  private Dataflow.Side bind(SideClause clause, Relation loaded, Request request) {
    try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
      ContinuousPlanner.Malformed planned = malformed(clause, loaded, edit, request);
      if (!planned.created().isEmpty()) {
        edit.publish();
      }
      return planned.side();
    }
  }

  private ContinuousPlanner.Malformed malformed(
      SideClause clause, Relation loaded, CatalogStore.Edit edit, Request request) {
    ContinuousPlanner.Malformed planned =
        ContinuousPlanner.plan(
            clause,
            loaded,
            new ContinuousPlanner.Context(
                "", request.namespace(), request.environment(), catalogs::newId));
    request.rights(catalogs.current()).requireSink(planned.side().sink(), planned.created());
    for (Relation table : planned.created()) {
      edit.create(table, request.user());
      request.notice("created " + table.describe() + " for malformed records");
    }
    return planned;
  }

  private String create(
      Definition.CreateRelation statement,
      Source.@Nullable Start start,
      CatalogStore.Edit edit,
      Request request) {
    Relation relation = statement.relation();
    String tag = "CREATE " + relation.sort().name();
    Relation existing = catalogs.current().find(relation.name());
    if (existing != null && statement.ifNotExists()) {
      skip(CatalogStore.exists(relation.name()), request);
      return tag;
    }
    StreamOptions.of(relation);
    if (relation.view() != null) {
      relation.view().uses().forEach(catalogs.current()::relation);
    }
    if (existing != null && statement.orReplace()) {
      request.rights(catalogs.current()).requireOwner(existing);
      edit.replace(replacement(existing, relation));
      return tag;
    }
    relation = relation.withId(catalogs.newId());
    edit.create(relation, request.user());
    if (statement.malformed() != null) {
      edit.setMalformedClause(
          relation.id(), malformed(statement.malformed(), relation, edit, request).side());
    }
    connectors.start(relation, start, edit, request);
    return tag;
  }

  /** A view is expanded where it is used, so one that others use cannot change under them. */
  private Relation replacement(Relation existing, Relation view) {
    if (existing.view() == null) {
      throw new SqlException(
          SqlState.WRONG_OBJECT_TYPE, "\"" + existing.name() + "\" is not a view");
    }
    List<Field> fields = existing.fields();
    if (view.columns().size() < fields.size()
        || !view.fields().subList(0, fields.size()).equals(fields)) {
      throw new SqlException(
              SqlState.INVALID_TABLE_DEFINITION,
              "cannot drop or change the columns of " + existing.describe())
          .withHint("Drop the view and create it again.");
    }
    if (requireNonNull(view.view()).uses().contains(existing.id())) {
      throw new SqlException(
          SqlState.INVALID_OBJECT_DEFINITION,
          existing.describe() + " cannot be defined in terms of itself");
    }
    Drops.refuseDependants(
        "replace",
        existing,
        catalogs.current(),
        "Drop them first, and create them again afterwards.");
    return view.withId(existing.id());
  }

  /**
   * The rows go into the session's transaction, and the table appears only once they are all there.
   */
  private String createAs(Definition.CreateTableAs statement, Request request) {
    if (catalogs.current().find(statement.name()) != null) {
      if (!statement.ifNotExists()) {
        throw CatalogStore.exists(statement.name());
      }
      skip(CatalogStore.exists(statement.name()), request);
      return "CREATE TABLE AS";
    }
    Relation table =
        Relation.of(
            catalogs.newId(), statement.name(), Relation.Sort.TABLE, statement.plan().fields());
    RowWriter writer = RowWriter.whole(table, request);
    long count = 0;
    try (BatchSource source = reads.select(statement.plan(), request)) {
      for (Batch rows = source.next(); rows != null; rows = source.next()) {
        count += writer.insert(rows).orThrow().size();
      }
    }
    try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
      edit.create(table, request.user());
      edit.publish();
    }
    return "SELECT " + count;
  }

  private String setOptions(
      Definition.SetOptions statement, CatalogStore.Edit edit, Request request) {
    Relation stream = catalogs.current().relation(statement.stream().id());
    Map<String, String> options = new TreeMap<>(stream.options());
    options.putAll(statement.options());
    StreamOptions.of(stream.withOptions(options));
    if (!Set.of("retention", "max_bytes").containsAll(statement.options().keySet())) {
      Jobs.requireUnused(stream, catalogs.current());
    }
    ConnectorDefinitions.checkChange(stream, stream.withOptions(options), request);
    edit.replace(stream.withOptions(options));
    return "ALTER STREAM";
  }

  private String createSchema(
      Definition.CreateSchema statement, CatalogStore.Edit edit, Request request) {
    String name = statement.name();
    if (catalogs.current().schemas().containsKey(name)) {
      SqlException exists =
          new SqlException(SqlState.DUPLICATE_SCHEMA, "schema \"" + name + "\" already exists");
      if (!statement.ifNotExists()) {
        throw exists;
      }
      skip(exists, request);
    } else if (name.startsWith("pg_")) {
      throw new SqlException(SqlState.RESERVED_NAME, "unacceptable schema name \"" + name + "\"")
          .withDetail("The prefix \"pg_\" is reserved for system schemas.");
    } else {
      long id = catalogs.newId();
      edit.createSchema(name, id);
      edit.setAccess(
          id,
          AccessList.ownedBy(
              Names.user(statement.owner(), request.rights(catalogs.current())).id()));
    }
    return "CREATE SCHEMA";
  }

  private String advance(Definition.AdvanceWatermark statement, Request request) {
    long stream = statement.stream().id();
    if (statement.stream().hasConnector()
        && catalogs.current().queries().stream()
            .anyMatch(query -> query.onFlink() && query.dependsOn(stream))) {
      request.warn("queries on Flink read the topic itself, and do not see this move");
    }
    if (!(Programs.evaluate(statement.time(), request.environment()) instanceof Long time)) {
      throw new SqlException(SqlState.NULL_VALUE_NOT_ALLOWED, "a watermark cannot be NULL");
    }
    // The rows that queries owe the stream for earlier commits come before the move.
    scheduler.awaitWriters(List.of(stream), request.environment());
    if (time < store.tail(stream).watermark()) {
      request.notice(
          "the watermark of "
              + statement.stream().describe()
              + " is already later, and never moves back");
    }
    try (Commit commit = store.begin()) {
      commit.append(Append.advance(stream, time));
      long number = commit.publish(clock.getAsLong());
      scheduler.wake();
      store.awaitDurable(number);
    }
    return "ALTER STREAM";
  }

  /** Reports what {@code IF [NOT] EXISTS} let pass. */
  static void skip(SqlException cause, Request request) {
    request.notices().accept(new Notice(false, cause.state(), cause.getMessage() + ", skipping"));
  }
}
