package sluice.database.define;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.AccessList;
import sluice.database.catalog.CatalogStore;
import sluice.database.cluster.Jobs;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.read.Reads;
import sluice.database.request.Request;
import sluice.database.run.Barrier;
import sluice.database.run.Scheduler;
import sluice.database.run.TableLatches;
import sluice.database.write.RowWriter;
import sluice.engine.continuous.plan.Dataflow;
import sluice.planner.continuous.ContinuousPlanner;
import sluice.planner.statement.Definition;
import sluice.planner.statement.SideClause;
import sluice.storage.Append;
import sluice.storage.Commit;
import sluice.storage.Store;
import sluice.values.Lists;
import sluice.values.catalog.Admission;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.compile.Programs;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Constants;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.resolve.Functions;
import sluice.values.type.Field;

/** Runs the statements that create and alter relations and schemas, and hands the others on. */
public final class Definitions {
  private final Store store;
  private final Scheduler scheduler;
  private final LongSupplier clock;
  private final Truncation truncation;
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
      TableLatches latches,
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
    Backfills backfills = new Backfills(store, catalogs, reads, batchRows);
    queries = new QueryCreation(catalogs, scheduler, backfills, clock, reads, jobs);
    connectors =
        new ConnectorDefinitions(store, catalogs, scheduler, backfills, clock, reads, statuses);
    drops = new Drops(catalogs, scheduler, connectors, jobs);
    truncation = new Truncation(store, catalogs, scheduler, latches, clock);
  }

  /** Returns the command tag. */
  public String execute(Definition statement, Request request) {
    if (statement instanceof Definition.Access change) {
      return new AccessChanges(catalogs, scheduler).execute(change, request);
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
    ConnectorDefinitions.Contact contact =
        statement instanceof Definition.CreateRelation create
            ? connectors.contact(create.relation(), request)
            : null;
    try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
      String tag;
      if (statement instanceof Definition.CreateRelation create) {
        tag = create(create, contact, edit, request);
      } else if (statement instanceof Definition.AlterSink alter) {
        tag = connectors.alterSink(alter, edit, request);
      } else if (statement instanceof Definition.AddColumn add) {
        tag = addColumn(add, edit, request);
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
      ConnectorDefinitions.@Nullable Contact contact,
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
    connectors.start(relation, contact, edit, request);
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

  private String addColumn(
      Definition.AddColumn statement, CatalogStore.Edit edit, Request request) {
    Relation relation = RowWriter.alterable(statement.relation(), catalogs.current());
    ColumnDefinition column = statement.column();
    String tag = "ALTER " + relation.sort().name();
    if (relation.indexOf(column.name()) >= 0) {
      SqlException exists =
          new SqlException(
              SqlState.DUPLICATE_COLUMN,
              "column \"%s\" of relation \"%s\" already exists"
                  .formatted(column.name(), relation.name()));
      if (!statement.ifNotExists()) {
        throw exists;
      }
      skip(exists, request);
      return tag;
    }
    if (relation.columns().size() != statement.relation().columns().size()) {
      throw new SqlException(
              SqlState.SERIALIZATION_FAILURE,
              relation.describe() + " was altered while the statement was being planned")
          .withHint("Run it again.");
    }
    Expr fallback =
        column.fallback() == null
            ? new Expr.Constant(column.type(), null)
            : column.fallback().expression();
    Expr.Constant missing =
        Constants.of(column.type(), Programs.evaluate(fallback, request.environment()));
    Relation widened =
        relation.withColumns(
            Lists.concat(
                relation.columns(),
                List.of(
                    new ColumnDefinition(
                        column.name(),
                        column.type(),
                        column.notNull(),
                        column.fallback(),
                        column.generated(),
                        missing))),
            Lists.concat(relation.checks(), statement.checks()));
    boolean varies =
        column.generated() != null
            || Exprs.contains(
                fallback,
                part ->
                    part instanceof Expr.Call call
                        && Functions.volatility(call) == Volatility.VOLATILE);
    if (varies || column.notNull() && missing.text() == null || !statement.checks().isEmpty()) {
      checkStoredRows(relation, widened, varies, request);
    }
    Jobs.requireUnused(relation, catalogs.current());
    ConnectorDefinitions.checkChange(relation, widened, request);
    edit.replace(widened);
    return tag;
  }

  /**
   * Stored rows are not rewritten: they all read one value for the new column, and must meet its
   * constraints with it.
   */
  private void checkStoredRows(Relation before, Relation after, boolean varies, Request request) {
    List<Integer> columns = IntStream.range(0, before.columns().size()).boxed().toList();
    Admission admission =
        new Admission(
            after.withOptions(
                after.watermark() == null || after.watermark().origin() != Relation.Origin.DECLARED
                    ? Map.of()
                    : Map.of("max_future", "off")),
            columns);
    try (BatchSource source =
        reads.select(
            new Plan.Scan(before.id(), before.name().name(), columns, before.fields(), List.of()),
            request)) {
      for (Batch rows = source.next(); rows != null; rows = source.next()) {
        if (varies && rows.size() > 0) {
          throw SqlException.unsupported(
              "adding a column whose value differs from row to row to "
                  + before.describe()
                  + ", which has rows,",
              "Compute the value in a view or in a query.");
        }
        admission.admit(rows, request.environment()).orThrow();
      }
    }
  }

  private String setOptions(
      Definition.SetOptions statement, CatalogStore.Edit edit, Request request) {
    Relation stream = catalogs.current().relation(statement.stream().id());
    Map<String, String> options = new TreeMap<>(stream.options());
    options.putAll(statement.options());
    StreamOptions.of(stream.withOptions(options));
    if (!Set.of("retention").containsAll(statement.options().keySet())) {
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
    try (Barrier barrier = scheduler.barrierForWriters(List.of(stream))) {
      barrier.await(request.environment());
    }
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
