package sluice.database.define;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sluice.database.access.Rights;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.catalog.SinkDefinition;
import sluice.database.cluster.Jobs;
import sluice.database.request.Request;
import sluice.database.run.Barrier;
import sluice.database.run.Scheduler;
import sluice.engine.continuous.plan.Dataflow;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Mention;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;

/** {@code DROP}, with what depends on the thing dropped. */
final class Drops {
  private final CatalogStore catalogs;
  private final Scheduler scheduler;

  private final ConnectorDefinitions connectors;
  private final Jobs jobs;

  Drops(CatalogStore catalogs, Scheduler scheduler, ConnectorDefinitions connectors, Jobs jobs) {
    this.jobs = jobs;
    this.connectors = connectors;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
  }

  /** Things to drop, and the streams that lose their {@code malformed} clause with its table. */
  private static final class Doomed {
    private final Catalog catalog;
    private final Set<Relation> relations = new LinkedHashSet<>();
    private final Set<QueryDefinition> queries = new LinkedHashSet<>();
    private final Set<SinkDefinition> sinks = new LinkedHashSet<>();
    private final Set<Long> clauses = new LinkedHashSet<>();
    private final Set<JavaFunction> functions = new LinkedHashSet<>();

    Doomed(Catalog catalog) {
      this.catalog = catalog;
    }

    /** A materialized view goes with its query. */
    void add(Relation relation) {
      relations.add(relation);
      if (relation.materialized()) {
        queries.add(catalog.query(relation.owner()).orElseThrow());
      }
    }

    /** Adds all that depends on what is here, and describes it. */
    List<String> addDependants() {
      List<String> added = new ArrayList<>();
      if (!functions.isEmpty()) {
        addDependants(this::callsFunction, this::callsFunction, this::callsFunction, added);
      }
      for (int before = -1; before < added.size(); ) {
        before = added.size();
        List.copyOf(relations).forEach(relation -> addDependants(relation, added));
      }
      return added;
    }

    /** The descriptions, without the names that a user may not know. */
    List<String> censor(List<String> described, Rights rights) {
      List<String> hidden =
          Stream.concat(
                  catalog.relations().stream()
                      .filter(relation -> !rights.knows(relation))
                      .map(Relation::describe),
                  queries.stream()
                      .filter(query -> !rights.maySee(query))
                      .map(QueryDefinition::describe))
              .toList();
      return described.stream()
          .map(
              text -> hidden.stream().anyMatch(text::endsWith) ? "an object of another user" : text)
          .toList();
    }

    private boolean callsFunction(Record stored) {
      return !Collections.disjoint(JavaFunction.calledBy(stored), functions);
    }

    private void addDependants(Relation relation, List<String> added) {
      for (SinkDefinition sink : catalog.sinks()) {
        if (sink.relation() == relation.id() && sinks.add(sink)) {
          added.add(sink.describe());
        }
      }
      addDependants(
          query -> query.dependsOn(relation.id()),
          view -> view.uses().contains(relation.id()),
          clause -> clause.sink().relation() == relation.id(),
          added);
    }

    private void addDependants(
        Predicate<QueryDefinition> takesQuery,
        Predicate<Relation.View> takesView,
        Predicate<Dataflow.Side> takesClause,
        List<String> added) {
      for (QueryDefinition query : catalog.queries()) {
        if (takesQuery.test(query) && queries.add(query)) {
          added.add(query.describe());
          if (query.materialized()) {
            relations.add(catalog.relation(query.plan().target().relation()));
          }
        }
      }

      for (Relation other : catalog.relations()) {
        if (other.view() != null && takesView.test(other.view()) && relations.add(other)) {
          added.add(other.describe());
        }
      }
      catalog
          .malformedClauses()
          .forEach(
              (stream, clause) -> {
                if (takesClause.test(clause)
                    && !relations.contains(catalog.relation(stream))
                    && clauses.add(stream)) {
                  added.add("the malformed clause of " + catalog.relation(stream).describe());
                }
              });
    }
  }

  String execute(Definition.Drop statement, Request request) {
    List<QueryDefinition> onFlink;
    try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
      Doomed doomed = new Doomed(catalogs.current());
      List<String> subjects = new ArrayList<>();
      List<String> dependants = new ArrayList<>();
      for (Mention name :
          statement.names().stream()
              .collect(
                  Collectors.toMap(
                      Mention::toString,
                      same -> same,
                      (first, second) -> first,
                      LinkedHashMap::new))
              .values()) {
        try {
          subjects.add(choose(statement.what(), name, doomed, dependants, edit, request));
        } catch (SqlException error) {
          boolean missing =
              Set.of(
                      SqlState.UNDEFINED_TABLE,
                      SqlState.UNDEFINED_OBJECT,
                      SqlState.UNDEFINED_FUNCTION,
                      SqlState.INVALID_SCHEMA_NAME)
                  .contains(error.state());
          if (!missing || !statement.ifExists()) {
            throw error;
          }
          request.notice(error.getMessage() + ", skipping");
        }
      }
      dependants.addAll(doomed.addDependants());
      List<String> shown = doomed.censor(dependants, request.rights(doomed.catalog));
      if (!dependants.isEmpty() && !statement.cascade()) {
        throw refusal(
            "drop",
            String.join(", ", subjects),
            shown,
            "Use DROP ... CASCADE to drop the dependent objects too.");
      }
      drop(doomed, edit, request);
      onFlink = doomed.queries.stream().filter(QueryDefinition::onFlink).toList();
      shown.forEach(dependant -> request.notice("drop cascades to " + dependant));
    }
    onFlink.forEach(query -> jobs.await(query, request));
    return "DROP " + statement.what().name().replace('_', ' ');
  }

  /** Fails if anything depends on a relation. */
  static void refuseDependants(String verb, Relation relation, Catalog catalog, String hint) {
    Doomed doomed = new Doomed(catalog);
    doomed.add(relation);
    List<String> dependants = doomed.addDependants();
    if (!dependants.isEmpty()) {
      throw refusal(verb, relation.describe(), dependants, hint);
    }
  }

  /** Fails if anything calls a function. */
  static void refuseReplacement(JavaFunction function, Catalog catalog) {
    Doomed doomed = new Doomed(catalog);
    doomed.functions.add(function);
    List<String> dependants = doomed.addDependants();
    if (!dependants.isEmpty()) {
      throw refusal(
          "replace",
          function.describe(),
          dependants,
          "To run a new version of its class, replace the jar, then PAUSE and RESUME each query.");
    }
  }

  /** Marks what a name stands for, and describes it. */
  private String choose(
      Definition.Target what,
      Mention name,
      Doomed doomed,
      List<String> dependants,
      CatalogStore.Edit edit,
      Request request) {
    Catalog catalog = doomed.catalog;
    Rights rights = request.rights(catalog);
    if (what == Definition.Target.QUERY) {
      QueryDefinition query = Names.query(name, catalog);
      rights.requireOwner(query.id(), query.describe());
      doomed.queries.add(query);
      return query.describe();
    }
    if (what == Definition.Target.SINK) {
      rights.requireSuperuser("drop a sink");
      SinkDefinition sink = Names.sink(name, catalog);
      doomed.sinks.add(sink);
      return sink.describe();
    }
    if (what == Definition.Target.FUNCTION) {
      rights.requireSuperuser("drop a function");
      JavaFunction function = Names.function(name, request.namespace());
      doomed.functions.add(function);
      return function.describe();
    }
    if (what != Definition.Target.SCHEMA) {
      Relation relation = Names.relation(what, name, request.namespace());
      if (Catalog.SYSTEM_SCHEMAS.containsKey(relation.name().schema())) {
        throw systemObject(relation.describe());
      }
      rights.requireOwner(relation);
      doomed.add(relation);
      return relation.describe();
    }
    String schema = "schema \"" + name.name() + "\"";
    if (!catalog.schemas().containsKey(name.name())) {
      throw new SqlException(SqlState.INVALID_SCHEMA_NAME, schema + " does not exist");
    }
    if (Catalog.SYSTEM_SCHEMAS.containsKey(name.name())) {
      throw systemObject(schema);
    }
    rights.requireOwner(requireNonNull(catalog.schemas().get(name.name())), schema);
    catalog.relations().stream()
        .filter(relation -> relation.name().schema().equals(name.name()))
        .forEach(
            relation -> {
              doomed.add(relation);
              dependants.add(relation.describe());
            });
    for (JavaFunction function : catalog.functions().all()) {
      if (function.name().schema().equals(name.name())) {
        doomed.functions.add(function);
        dependants.add(function.describe());
      }
    }
    edit.dropSchema(name.name());
    return schema;
  }

  /** The queries and sinks first finish the commits that have been acknowledged. */
  private void drop(Doomed doomed, CatalogStore.Edit edit, Request request) {
    doomed.sinks.forEach(sink -> connectors.drain(sink, request));
    try (Barrier barrier =
        scheduler.barrierForStopping(doomed.queries.stream().map(QueryDefinition::id).toList())) {
      barrier.await(request.environment());
      doomed.queries.forEach(edit::drop);
      doomed.sinks.forEach(edit::drop);
      doomed.clauses.forEach(stream -> edit.setMalformedClause(stream, null));
      doomed.relations.forEach(edit::drop);
      doomed.functions.forEach(edit::drop);
      edit.publish();
    }
    doomed.functions.forEach(doomed.catalog.functions().plugins()::unload);
  }

  private static SqlException refusal(
      String verb, String subject, List<String> dependants, String hint) {
    return new SqlException(
            SqlState.DEPENDENT_OBJECTS_STILL_EXIST,
            "cannot " + verb + " " + subject + " because other objects depend on it")
        .withDetail(
            dependants.stream()
                .map(dependant -> dependant + " depends on it")
                .collect(Collectors.joining("\n")))
        .withHint(hint);
  }

  private static SqlException systemObject(String subject) {
    return new SqlException(
        SqlState.INSUFFICIENT_PRIVILEGE,
        "cannot drop " + subject + " because it is required by the database system");
  }
}
