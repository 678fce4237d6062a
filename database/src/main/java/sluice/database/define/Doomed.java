package sluice.database.define;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import sluice.database.access.Rights;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.catalog.SinkDefinition;
import sluice.engine.continuous.plan.Dataflow;
import sluice.values.catalog.Relation;
import sluice.values.plan.JavaFunction;

/** Things to drop, and the streams that lose their {@code malformed} clause with its table. */
final class Doomed {
  final Catalog catalog;
  final Set<Relation> relations = new LinkedHashSet<>();
  final Set<QueryDefinition> queries = new LinkedHashSet<>();
  final Set<SinkDefinition> sinks = new LinkedHashSet<>();
  final Set<Long> clauses = new LinkedHashSet<>();
  final Set<String> schemas = new LinkedHashSet<>();
  final Set<JavaFunction> functions = new LinkedHashSet<>();

  /** What goes without having been named, as the user may be told of it. */
  final List<String> cascade = new ArrayList<>();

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
        .map(text -> hidden.stream().anyMatch(text::endsWith) ? "an object of another user" : text)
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
