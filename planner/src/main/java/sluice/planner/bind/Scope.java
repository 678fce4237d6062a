package sluice.planner.bind;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an expression can name: the columns of its own row, then those of the queries around it, and
 * the {@code WITH} queries in force. Scopes over the same row share one {@link Deferred}.
 *
 * @param with the {@code WITH} query that this scope adds, if any
 * @param aliases the select list's names, where they stand in for columns that the row lacks
 */
record Scope(
    Binding binding,
    @Nullable Scope outer,
    Names names,
    Clause clause,
    Deferred deferred,
    @Nullable WithQuery with,
    List<Names.Entry> aliases) {
  static Scope root(Binding binding, Clause clause) {
    return new Scope(binding, null, Names.NONE, clause, new Deferred(), null, List.of());
  }

  /** The scope of another row, inside this one. */
  Scope inner(Names columns, Clause place) {
    return new Scope(binding, this, columns, place, new Deferred(), null, List.of());
  }

  Scope in(Clause place) {
    return new Scope(binding, outer, names, place, deferred, with, aliases);
  }

  Scope adding(WithQuery query) {
    return new Scope(binding, this, Names.NONE, clause, new Deferred(), query, List.of());
  }

  Scope withAliases(List<Names.Entry> outputs) {
    return new Scope(binding, outer, names, clause, deferred, with, outputs);
  }

  Conversions conversions() {
    return binding.conversions;
  }

  ExpressionBinder expressions() {
    return new ExpressionBinder(this);
  }

  boolean hasRowOf(Scope other) {
    return deferred == other.deferred;
  }

  /** This scope and those around it, innermost first. */
  List<Scope> chain() {
    List<Scope> chain = new ArrayList<>();
    for (Scope scope = this; scope != null; scope = scope.outer) {
      chain.add(scope);
    }
    return chain;
  }

  @Nullable WithQuery withQuery(String name) {
    return chain().stream()
        .map(Scope::with)
        .filter(query -> query != null && query.name().equals(name))
        .findFirst()
        .orElse(null);
  }
}
