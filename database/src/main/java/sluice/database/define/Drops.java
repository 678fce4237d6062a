package sluice.database.define;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sluice.database.access.Rights;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.catalog.SinkDefinition;
import sluice.database.cluster.Jobs;
import sluice.database.concurrent.Latches;
import sluice.database.request.Request;
import sluice.database.run.Scheduler;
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
  private final QueryStops stops;
  private final Latches latches;

  private final ConnectorDefinitions connectors;
  private final Jobs jobs;

  Drops(
      CatalogStore catalogs,
      Scheduler scheduler,
      QueryStops stops,
      Latches latches,
      ConnectorDefinitions connectors,
      Jobs jobs) {
    this.jobs = jobs;
    this.connectors = connectors;
    this.catalogs = catalogs;
    this.scheduler = scheduler;
    this.stops = stops;
    this.latches = latches;
  }

  String execute(Definition.Drop statement, Request request) {
    drainSinks(find(statement, request.withNotices(notice -> {})), request);
    List<Doomed> dropped = new ArrayList<>();
    stops.publish(
        request,
        Long.MAX_VALUE,
        (edit, drafting) -> {
          Doomed doomed = find(statement, drafting);
          Stream<QueryDefinition> awaited =
              doomed.queries.stream()
                  .filter(query -> !statement.immediate() && !query.materialized());
          return new QueryStops.Draft(
              QueryStops.ids(awaited),
              QueryStops.ids(doomed.queries.stream()),
              () -> {
                drop(doomed, edit, drafting);
                dropped.add(doomed);
              });
        });
    dropped.get(0).queries.stream()
        .filter(QueryDefinition::onFlink)
        .forEach(query -> jobs.await(query, request));
    return "DROP " + statement.what().name().replace('_', ' ');
  }

  /** All that the statement drops from the catalog as it is now. */
  private Doomed find(Definition.Drop statement, Request request) {
    Doomed doomed = new Doomed(catalogs.current());
    List<String> subjects = new ArrayList<>();
    List<String> dependants = new ArrayList<>();
    for (Mention name :
        statement.names().stream()
            .collect(
                Collectors.toMap(
                    Mention::toString, same -> same, (first, second) -> first, LinkedHashMap::new))
            .values()) {
      try {
        subjects.add(choose(statement.what(), name, doomed, dependants, request));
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
    doomed.cascade.addAll(shown);
    return doomed;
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
      // The session's names may be of an older catalog.
      Relation named = Names.relation(what, name, request.namespace());
      Relation relation = catalog.find(named.id());
      if (relation == null) {
        throw new SqlException(SqlState.UNDEFINED_TABLE, named.describe() + " does not exist");
      }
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
    doomed.schemas.add(name.name());
    return schema;
  }

  /** The sinks first send what the acknowledged commits owe them. */
  private void drainSinks(Doomed doomed, Request request) {
    for (SinkDefinition sink : doomed.sinks) {
      Relation relation = doomed.catalog.relation(sink.relation());
      if (!relation.materialized() || !doomed.relations.contains(relation)) {
        scheduler.awaitWriters(List.of(relation.id()), request.environment());
      }
      connectors.drain(sink, request);
    }
  }

  private void drop(Doomed doomed, CatalogStore.Edit edit, Request request) {
    doomed.schemas.forEach(edit::dropSchema);
    doomed.queries.forEach(edit::drop);
    doomed.sinks.forEach(edit::drop);
    doomed.clauses.forEach(stream -> edit.setMalformedClause(stream, null));
    doomed.relations.forEach(edit::drop);
    doomed.functions.forEach(edit::drop);
    List<Long> relations = doomed.relations.stream().map(Relation::id).toList();
    try (Latches.Latch latch =
        latches.acquire(relations, List.of(), request.environment()::checkCancelled)) {
      edit.publish();
    }
    relations.forEach(request.transaction()::forget);
    doomed.cascade.forEach(dependant -> request.notice("drop cascades to " + dependant));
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
