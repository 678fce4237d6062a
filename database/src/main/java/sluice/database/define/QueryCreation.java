package sluice.database.define;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.database.access.Rights;
import sluice.database.catalog.AccessList;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.cluster.Job;
import sluice.database.cluster.Jobs;
import sluice.database.read.Reads;
import sluice.database.request.Request;
import sluice.database.run.Progress;
import sluice.database.run.Scheduler;
import sluice.engine.continuous.plan.Dataflow;
import sluice.planner.continuous.ContinuousPlanner;
import sluice.planner.continuous.FlinkOptions;
import sluice.planner.continuous.QueryOptions;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Mention;
import sluice.planner.statement.SideClause;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Name;
import sluice.values.plan.Plans;

/** Registers, pauses and resumes continuous queries. */
final class QueryCreation {
  private final CatalogStore catalogs;
  private final Scheduler scheduler;
  private final QueryStops stops;
  private final Backfills backfills;
  private final LongSupplier clock;

  private final Reads reads;
  private final Jobs jobs;

  QueryCreation(
      CatalogStore catalogs,
      Scheduler scheduler,
      QueryStops stops,
      Backfills backfills,
      LongSupplier clock,
      Reads reads,
      Jobs jobs) {
    this.jobs = jobs;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.stops = stops;
    this.backfills = backfills;
    this.clock = clock;
    this.reads = reads;
  }

  String execute(Definition.CreateQuery statement, Request request) {

    if (ContinuousPlanner.runsOnce(statement, request.namespace())) {
      return "INSERT 0 "
          + new SingleRun(catalogs, request, plan(statement, request, catalogs::newId))
              .execute(reads);
    }
    String tag =
        statement.materialized()
            ? "CREATE MATERIALIZED VIEW"
            : statement.name() != null ? "CREATE QUERY" : "INSERT 0 0";
    QueryDefinition created = isTaken(statement, request) ? null : create(statement, request);
    if (created != null) {
      jobs.await(created, request);
    }
    return tag;
  }

  /** Fails if the name is in use, unless the statement allows that. */
  private boolean isTaken(Definition.CreateQuery statement, Request request) {
    SqlException taken = nameInUse(statement, request);
    if (taken != null && !statement.ifNotExists()) {
      throw taken;
    }
    if (taken != null) {
      Definitions.skip(taken, request);
    }
    return taken != null;
  }

  /**
   * The cluster is asked, or the inputs are copied, before the catalog is locked. If that has
   * changed meanwhile, the query is checked again. Its inputs stay the same, since its names are
   * bound.
   */
  private @Nullable QueryDefinition create(Definition.CreateQuery statement, Request request) {
    Catalog seen = catalogs.current();
    Job job = design(statement, request);
    ContinuousPlanner.Planned planned = planNew(statement, request);
    long now = clock.getAsLong();
    List<Backfills.Input> inputs =
        job != null
            ? List.of()
            : backfills.inputsOf(planned.plan(), QueryOptions.of(statement.options()).latest());
    try (Backfills.Start start = backfills.start(inputs, now, request.environment());
        CatalogStore.Edit edit =
            catalogs.edit(start.commit(), request.environment()::checkCancelled)) {
      if (catalogs.current() != seen) {
        if (isTaken(statement, request)) {
          return null;
        }
        planned = planNew(statement, request);
      }
      long id = register(statement, planned, edit, request);
      if (job != null) {
        jobs.register(job, id, planned.plan(), edit.commit());
      } else {
        Progress.from(start.positions()).write(edit.commit(), id);
      }
      QueryDefinition query =
          new QueryDefinition(
              id,
              statement.sql(),
              statement.options(),
              planned.plan(),
              statement.uses(),
              now,
              start.logs(),
              statement.materialized(),
              false);
      edit.put(query);
      edit.publish();
      announce(planned, request);
      return query;
    }
  }

  /** Null for a query that runs on this server. */
  private @Nullable Job design(Definition.CreateQuery statement, Request request) {
    return QueryOptions.of(statement.options()).flink()
        ? jobs.design(explain(statement, request), statement.options(), request)
        : null;
  }

  /** A query on Flink stops with a savepoint, and goes on from it with the new options. */
  String alter(Definition.AlterQuery statement, Request request) {
    QueryDefinition changed;
    try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
      QueryDefinition query = Names.query(statement.name(), catalogs.current());
      request.rights(catalogs.current()).requireOwner(query.id(), query.describe());
      Map<String, String> options = new TreeMap<>(query.options());
      options.putAll(statement.options());
      for (String name : statement.options().keySet()) {
        if (!query.onFlink() || !FlinkOptions.CHANGEABLE.contains(name)) {
          throw SqlException.unsupported(
              "changing option \"" + name + "\" of " + query.describe(),
              "Only a query on Flink can change its parallelism and checkpoint_interval. Drop this one, and create it again.");
        }
      }
      changed = query.withOptions(options);
      jobs.checkChange(changed);
      edit.put(changed);
      edit.publish();
    }
    jobs.await(changed, request);
    return "ALTER QUERY";
  }

  Dataflow explain(Definition.CreateQuery statement, Request request) {
    return plan(statement, request, () -> 0).plan();
  }

  /** A query that resumes runs its functions as their jars have them now. */
  String pause(Definition.PauseQuery statement, Request request) {
    long id = requireControl(statement, request).id();
    if (!statement.paused()) {
      Catalog catalog = catalogs.current();
      JavaFunction.calledBy(Names.query(statement.name(), catalog))
          .forEach(catalog.functions().plugins()::reload);
    }
    stops.publish(
        request,
        Long.MAX_VALUE,
        (edit, drafting) -> {
          QueryDefinition query = requireControl(statement, drafting);
          edit.put(query.withPaused(statement.paused()));
          Set<Long> stopped = statement.paused() ? Set.of(query.id()) : Set.of();
          return new QueryStops.Draft(
              statement.immediate() ? Set.of() : stopped,
              stopped,
              () -> {
                edit.publish();
                scheduler.retry(query.id());
                jobs.retry(query.id());
              });
        });
    catalogs.current().query(id).ifPresent(query -> jobs.await(query, request));
    return "ALTER QUERY";
  }

  /** The query, if the user may pause it, or it may resume. */
  private QueryDefinition requireControl(Definition.PauseQuery statement, Request request) {
    Catalog catalog = catalogs.current();
    QueryDefinition query = Names.query(statement.name(), catalog);
    request.rights(catalog).requireOwner(query.id(), query.describe());
    Optional<SqlException> obstacle =
        statement.paused() ? Optional.empty() : AccessChanges.obstacle(query, catalog);
    if (obstacle.isPresent()) {
      throw obstacle.get().withDetail("A query runs with its owner's rights.");
    }
    return query;
  }

  private ContinuousPlanner.Planned plan(
      Definition.CreateQuery statement, Request request, LongSupplier ids) {
    Rights rights = request.rights(catalogs.current());
    rights.requireBeneathViews(Plans.relations(statement.plan()), Rights.QUERIES_SHOW_INPUT);
    statement.uses().forEach(used -> rights.requireRead(rights.catalog().relation(used)));
    ContinuousPlanner.Planned planned =
        ContinuousPlanner.plan(
            statement,
            new ContinuousPlanner.Context(
                name(statement, request), request.namespace(), request.environment(), ids));
    rights.requireQuery(planned.plan(), planned.created());
    return planned;
  }

  private String name(Definition.CreateQuery statement, Request request) {
    if (statement.materialized()) {
      return request
          .namespace()
          .nameForNew(statement.target().schema(), statement.target().name())
          .toString();
    }
    if (statement.name() != null) {
      return statement.name().toString();
    }
    String base = statement.target().name() + "_query";
    String name = base;
    for (int number = 2; catalogs.current().query(name).isPresent(); number++) {
      name = base + "_" + number;
    }
    return name;
  }

  private @Nullable SqlException nameInUse(Definition.CreateQuery statement, Request request) {
    Name view =
        statement.materialized()
            ? request.namespace().nameForNew(statement.target().schema(), statement.target().name())
            : null;
    if (view != null && catalogs.current().find(view) != null) {
      return CatalogStore.exists(view);
    }
    return catalogs
        .current()
        .query(name(statement, request))
        .map(
            query ->
                new SqlException(
                    SqlState.DUPLICATE_OBJECT, "query \"" + query.name() + "\" already exists"))
        .orElse(null);
  }

  /** Plans a query, and refuses one that does not fit among those that run. */
  private ContinuousPlanner.Planned planNew(Definition.CreateQuery statement, Request request) {
    boolean unnamed = statement.name() == null;
    // An updating result's table is taken by its query, so a twin would fail for that reason before
    // its plan could be compared.
    if (unnamed) {
      refuseTwin(
          query ->
              query.plan().target().updates()
                  && query.sql().equals(statement.sql())
                  && query.uses().equals(statement.uses()));
    }
    ContinuousPlanner.Planned planned = plan(statement, request, catalogs::newId);
    Dataflow plan = planned.plan();
    if (unnamed) {
      refuseTwin(query -> query.plan().named(plan.name()).equals(plan));
    }
    refuseCycle(plan, statement);
    return planned;
  }

  /** Adds the relations that a query creates, and its rights, and returns its id. */
  private long register(
      Definition.CreateQuery statement,
      ContinuousPlanner.Planned planned,
      CatalogStore.Edit edit,
      Request request) {
    Dataflow plan = planned.plan();
    long id = catalogs.newId();
    for (Relation table : planned.created()) {
      boolean owned =
          table.id() == plan.target().relation()
              && (plan.target().updates() || statement.materialized());
      edit.create(owned ? table.withOwner(id, statement.materialized()) : table, request.user());
    }
    edit.setAccess(id, AccessList.ownedBy(request.user()));
    Stream.of(statement.uses(), plan.reads(), plan.writes())
        .flatMap(Set::stream)
        .forEach(edit.catalog()::relation);
    plan.sinks().stream()
        .filter(Dataflow.Sink::timed)
        .forEach(
            sink ->
                edit.commit()
                    .changeTail(
                        sink.relation(), tail -> tail.withWriter(id, Timeline.NO_WATERMARK)));
    return id;
  }

  private static void announce(ContinuousPlanner.Planned planned, Request request) {
    String created =
        planned.created().stream().map(Relation::describe).collect(Collectors.joining(", "));
    request.notice(
        "query \""
            + planned.plan().name()
            + "\" is running"
            + (created.isEmpty() ? "" : "; created " + created));
    planned.warnings().forEach(request::notice);
  }

  private void refuseTwin(Predicate<QueryDefinition> same) {
    catalogs.current().queries().stream()
        .filter(query -> !query.materialized())
        .filter(same)
        .findFirst()
        .ifPresent(
            twin -> {
              throw new SqlException(
                      SqlState.DUPLICATE_OBJECT,
                      "the same query is already running as \"" + twin.name() + "\"")
                  .withHint(
                      "A second one would write every row twice. If that is meant, name it with CREATE QUERY.");
            });
  }

  private void refuseCycle(Dataflow plan, Definition.CreateQuery statement) {
    Catalog catalog = catalogs.current();
    for (Dataflow.Sink sink : plan.sinks()) {
      for (long reached : catalog.downstream(Set.of(sink.relation()))) {
        if (plan.reads().contains(reached)) {
          Mention table =
              statement.clauses().stream()
                  .map(SideClause::table)
                  .filter(name -> name.toString().equals(sink.name()))
                  .findFirst()
                  .orElse(statement.target());
          throw new SqlException(
                  SqlState.INVALID_OBJECT_DEFINITION,
                  "the query would form a cycle: it reads \"%s\", which its own rows in \"%s\" would reach"
                      .formatted(catalog.relation(reached).name(), sink.name()))
              .withHint("Copy the rows with CREATE TABLE ... AS, and insert from that copy.")
              .at(table.position());
        }
      }
    }
  }
}
