package sluice.database.run;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.engine.continuous.runtime.DeadLetters;

/** How the continuous queries that run on this server feed each other. */
final class QueryGraph {
  private final List<Vertex> ordered = new ArrayList<>();
  private final Map<Long, List<Vertex>> writers = new HashMap<>();

  /** A query and its neighbours. */
  static final class Vertex {
    final QueryDefinition query;

    /** Whether rows of the dead letters reach it. */
    final boolean followsLetters;

    final Set<Long> reads;
    final Set<Long> writes;

    /** The tables that it writes. */
    final List<Long> tables;

    /** The queries that write what it reads. */
    final Set<Vertex> upstream = new LinkedHashSet<>();

    /** The other queries that write what it writes. */
    final Set<Vertex> sharing = new LinkedHashSet<>();

    /** Its place in an order in which every query comes after those upstream. */
    int rank = -1;

    private Vertex(QueryDefinition query, boolean followsLetters, List<Long> tables) {
      this.query = query;
      this.followsLetters = followsLetters;
      this.tables = tables;
      reads = query.plan().reads();
      writes = query.plan().writes();
    }
  }

  QueryGraph(Catalog catalog) {
    long letters = DeadLetters.STREAM.id();
    Set<Long> afterLetters = catalog.downstream(Set.of(letters));
    List<Vertex> all = new ArrayList<>();
    for (QueryDefinition query : catalog.queries()) {
      if (query.onFlink()) {
        continue;
      }
      Set<Long> written = query.plan().writes();
      Vertex vertex =
          new Vertex(
              query,
              !Collections.disjoint(query.plan().reads(), afterLetters),
              written.stream().filter(id -> !catalog.relation(id).isStream()).toList());
      all.add(vertex);
      written.forEach(
          relation -> writers.computeIfAbsent(relation, id -> new ArrayList<>()).add(vertex));
    }
    for (Vertex vertex : all) {
      for (long read : vertex.query.plan().reads()) {
        vertex.upstream.addAll(
            read == letters
                ? all.stream().filter(other -> !other.followsLetters).toList()
                : writers(read));
      }
      vertex.query.plan().writes().forEach(written -> vertex.sharing.addAll(writers(written)));
      vertex.sharing.remove(vertex);
    }
    all.forEach(this::place);
    writers.put(letters, all);
  }

  /** Every query, by rank. */
  List<Vertex> ordered() {
    return ordered;
  }

  List<Vertex> writers(Collection<Long> relations) {
    return relations.stream().flatMap(relation -> writers(relation).stream()).toList();
  }

  List<Vertex> writers(long relation) {
    return writers.getOrDefault(relation, List.of());
  }

  /**
   * The given queries and all that feed them, leaving out those that are paused and whatever feeds
   * only those.
   */
  static Set<Vertex> withUpstream(Collection<Vertex> queries) {
    return reach(queries, vertex -> vertex.upstream);
  }

  /** As {@link #withUpstream}, also with the queries that they take commits in order with. */
  static Set<Vertex> withPrerequisites(Collection<Vertex> queries) {
    return reach(
        queries,
        vertex -> Stream.concat(vertex.upstream.stream(), vertex.sharing.stream()).toList());
  }

  private static Set<Vertex> reach(
      Collection<Vertex> queries, Function<Vertex, Collection<Vertex>> neighbours) {
    Set<Vertex> found = new LinkedHashSet<>();
    Deque<Vertex> rest = new ArrayDeque<>(queries);
    while (!rest.isEmpty()) {
      Vertex vertex = rest.pop();
      if (!vertex.query.paused() && found.add(vertex)) {
        rest.addAll(neighbours.apply(vertex));
      }
    }
    return found;
  }

  private void place(Vertex vertex) {
    if (vertex.rank < 0) {
      vertex.upstream.forEach(this::place);
      vertex.rank = ordered.size();
      ordered.add(vertex);
    }
  }
}
