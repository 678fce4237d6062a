package sluice.database.define;

import java.util.List;
import java.util.Optional;
import java.util.Set;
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
import sluice.database.read.Reads;
import sluice.database.request.Request;
import sluice.database.run.Hold;
import sluice.database.transaction.Transactions;
import sluice.engine.catalog.JavaFunction;
import sluice.engine.catalog.Name;
import sluice.engine.catalog.Relation;
import sluice.engine.dataflow.Dataflow;
import sluice.engine.dataflow.Timeline;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;
import sluice.engine.plan.Plans;
import sluice.planner.continuous.ContinuousPlanner;
import sluice.planner.continuous.QueryOptions;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Mention;
import sluice.planner.statement.SideClause;

/** Registers, pauses and resumes continuous queries. */
final class QueryCreation {
  private final Transactions shared;
  private final CatalogStore catalogs;
  private final Reads reads;

  QueryCreation(Transactions shared, Reads reads) {
    this.shared = shared;
    this.reads = reads;
    catalogs = shared.catalogs();
  }

  String execute(Definition.CreateQuery statement, Request request) {
    if (QueryOptions.of(statement.options()).flink()) {
      throw SqlException.unsupported(
          "running a query on Flink", "Leave out the option engine to run it on this server.");
    }
    if (ContinuousPlanner.runsOnce(statement, request.namespace())) {
      return "INSERT 0 "
          + new SingleRun(catalogs, request, plan(statement, request, catalogs::newId))
              .execute(reads);
    }
    String tag =
        statement.materialized()
            ? "CREATE MATERIALIZED VIEW"
            : statement.name() != null ? "CREATE QUERY" : "INSERT 0 0";
    try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
      SqlException taken = nameInUse(statement, request);
      if (taken == null) {
        create(statement, edit, request);
      } else if (statement.ifNotExists()) {
        Definitions.skip(taken, request);
      } else {
        throw taken;
      }
    }
    return tag;
  }

  Dataflow explain(Definition.CreateQuery statement, Request request) {
    return plan(statement, request, () -> 0).plan();
  }

  /** A query that resumes runs its functions as their jars have them now. */
  String pause(Definition.PauseQuery statement, Request request) {
    requireControl(statement, request);
    if (!statement.paused()) {
      Catalog catalog = catalogs.current();
      JavaFunction.calledBy(Names.query(statement.name(), catalog))
          .forEach(catalog.functions().plugins()::reload);
    }
    try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
      QueryDefinition query = requireControl(statement, request);
      try (Hold hold =
          shared.scheduler().holdQueries(statement.paused() ? List.of(query.id()) : List.of())) {
        hold.await(request.environment());
        edit.put(query.withPaused(statement.paused()));
        edit.publish();
      }
      shared.scheduler().retry(query.id());
    }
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

  private void create(Definition.CreateQuery statement, CatalogStore.Edit edit, Request request) {
    Catalog catalog = catalogs.current();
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
    long now = shared.clock().getAsLong();
    Seeds seeds = new Seeds(shared, edit.commit(), now);
    seeds
        .start(
            plan,
            QueryOptions.of(statement.options()).latest(),
            catalog,
            reads,
            request.environment())
        .write(edit.commit(), id);
    edit.put(
        new QueryDefinition(
            id,
            statement.sql(),
            statement.options(),
            plan,
            statement.uses(),
            now,
            seeds.logs(),
            statement.materialized(),
            false));
    edit.publish();

    String created =
        planned.created().stream().map(Relation::describe).collect(Collectors.joining(", "));
    request.notice(
        "query \""
            + plan.name()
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
