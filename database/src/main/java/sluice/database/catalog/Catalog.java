package sluice.database.catalog;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.planner.bind.Namespace;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Name;

/** The catalog at one moment. It never changes: a change makes a new one. */
public final class Catalog {
  /** The schema of Sluice's own system tables. */
  public static final String SYSTEM_SCHEMA = "sluice";

  /** The schemas that users cannot change, with their OIDs. */
  public static final Map<String, Long> SYSTEM_SCHEMAS =
      Map.of("pg_catalog", 11L, "information_schema", 13_000L, SYSTEM_SCHEMA, 16_000L);

  private final Map<String, Long> schemas;
  private final Map<Long, Relation> relations;
  private final Map<Name, Relation> byName = new HashMap<>();
  private final Map<Long, QueryDefinition> queries;
  private final Map<Long, SinkDefinition> sinks;
  private final Map<Long, Dataflow.Side> malformedClauses;
  private final FunctionCatalog functions;
  private final AccessCatalog access;

  Catalog(
      AccessCatalog access,
      FunctionCatalog functions,
      Map<String, Long> schemas,
      Map<Long, Relation> relations,
      Map<Long, QueryDefinition> queries,
      Map<Long, SinkDefinition> sinks,
      Map<Long, Dataflow.Side> malformedClauses) {
    this.access = access;
    this.functions = functions;
    this.schemas = Collections.unmodifiableMap(schemas);
    this.relations = Collections.unmodifiableMap(relations);
    this.queries = Collections.unmodifiableMap(queries);
    this.sinks = Collections.unmodifiableMap(sinks);
    this.malformedClauses = Collections.unmodifiableMap(malformedClauses);
    relations.values().forEach(relation -> byName.put(relation.name(), relation));
  }

  /** Every schema's OID by its name. */
  public Map<String, Long> schemas() {
    return schemas;
  }

  /** Every relation, system tables too, in order of id. */
  public Collection<Relation> relations() {
    return relations.values();
  }

  public @Nullable Relation find(long id) {
    return relations.get(id);
  }

  public @Nullable Relation find(Name name) {
    return byName.get(name);
  }

  /** A relation that a statement was bound to; it may have been dropped since. */
  public Relation relation(long id) {
    Relation relation = relations.get(id);
    if (relation == null) {
      throw new SqlException(
          SqlState.UNDEFINED_TABLE, "relation with OID " + id + " does not exist");
    }
    return relation;
  }

  public AccessCatalog access() {
    return access;
  }

  /**
   * A part of the catalog, to be shown. Whatever is defined on a relation that is left out goes
   * with it.
   */
  public Catalog restricted(
      Predicate<Relation> keepsRelation,
      Predicate<QueryDefinition> keepsQuery,
      Predicate<SinkDefinition> keepsSink) {
    Map<Long, Relation> kept = filter(relations, keepsRelation);
    return new Catalog(
        access,
        functions,
        schemas,
        kept,
        filter(
            queries,
            query ->
                keepsQuery.test(query)
                    && (!query.materialized()
                        || kept.containsKey(query.plan().target().relation()))),
        filter(sinks, sink -> keepsSink.test(sink) && kept.containsKey(sink.relation())),
        filter(malformedClauses, clause -> kept.containsKey(clause.sink().relation())));
  }

  private static <T> Map<Long, T> filter(Map<Long, T> all, Predicate<T> keeps) {
    Map<Long, T> kept = new TreeMap<>(all);
    kept.values().removeIf(keeps.negate());
    return kept;
  }

  public FunctionCatalog functions() {
    return functions;
  }

  /** Every continuous query, in order of creation. */
  public Collection<QueryDefinition> queries() {
    return queries.values();
  }

  public Optional<QueryDefinition> query(String name) {
    return queries().stream().filter(query -> query.name().equals(name)).findAny();
  }

  public Optional<QueryDefinition> query(long id) {
    return Optional.ofNullable(queries.get(id));
  }

  /** Every sink, in order of creation. */
  public Collection<SinkDefinition> sinks() {
    return sinks.values();
  }

  public Optional<SinkDefinition> sink(String name) {
    return sinks().stream().filter(sink -> sink.name().equals(name)).findAny();
  }

  public Optional<SinkDefinition> sink(long id) {
    return Optional.ofNullable(sinks.get(id));
  }

  /** The {@code malformed} clause of each stream that has one. */
  public Map<Long, Dataflow.Side> malformedClauses() {
    return malformedClauses;
  }

  /** Whether a query or a sink reads a relation. */
  public boolean hasReaders(long relation) {
    return queries().stream().anyMatch(query -> query.plan().reads().contains(relation))
        || sinks().stream().anyMatch(sink -> sink.relation() == relation);
  }

  /** The relations that rows of the given ones reach through queries, themselves included. */
  public Set<Long> downstream(Set<Long> sources) {
    Set<Long> reached = new HashSet<>(sources);
    boolean grew = true;
    while (grew) {
      grew = false;
      for (QueryDefinition query : queries()) {
        grew |=
            !Collections.disjoint(query.plan().reads(), reached)
                && reached.addAll(query.plan().writes());
      }
    }
    return reached;
  }

  /**
   * Names as a session with this {@code search_path} sees them. Unless the path places it, {@code
   * pg_catalog} comes first.
   */
  public Namespace namespace(List<String> searchPath) {
    return new SearchPath(this, searchPath);
  }
}
