package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.FEATURE_NOT_SUPPORTED;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSnapshot;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Syntax;
import sluice.parser.syntax.Term;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** Binds the items of a {@code FROM} clause. */
final class FromBinder {
  private static final Field OFFSET = new Field("_offset", SqlType.BIGINT);

  private final Scope outer;
  private final Scope lateral;

  FromBinder(Scope outer) {
    this(outer, outer);
  }

  /**
   * {@code lateral} adds the items to the left, which functions and {@code LATERAL} subqueries see.
   */
  FromBinder(Scope outer, Scope lateral) {
    this.outer = outer;
    this.lateral = lateral;
  }

  Source bind(SqlNode node) {
    outer.binding().descend(node);
    Source source =
        syntax(node) instanceof QueryPart.Aliased aliased
            ? withColumnNames(item(aliased.item(), aliased.alias().getSimple()), aliased)
            : item(node, null);
    outer.binding().ascend();
    return source;
  }

  private Source item(SqlNode node, @Nullable String alias) {
    Syntax syntax = syntax(node);
    if (node instanceof SqlIdentifier name) {
      return named(name, alias);
    }
    if (syntax instanceof QueryPart.Derived derived) {
      return query(
          QueryBinder.bind(derived.query(), derived.lateral() ? lateral : outer)
              .settled(List.of(), outer.conversions()),
          alias);
    }
    if (syntax instanceof QueryPart.Function function) {
      return function(function, alias);
    }
    if (syntax instanceof QueryPart.TimeWindows windows) {
      return new TimeWindowBinder(item(windows.input(), alias), outer)
          .bind(windows, position(node));
    }
    if (syntax instanceof QueryPart.Process call) {
      return new ProcessBinder(outer, call, position(node)).bind(alias);
    }
    if (node instanceof SqlSnapshot) {
      throw unsupported(
          position(node),
          "FOR SYSTEM_TIME here",
          "It follows the table on the right of a JOIN or LEFT JOIN.");
    }
    Source inner =
        node instanceof SqlJoin join ? new JoinBinder(outer, lateral, join).bind() : bind(node);
    return alias == null
        ? inner
        : new Source(inner.plan(), Names.of(new Names.Range(alias, null, inner.names().columns())));
  }

  private Source named(SqlIdentifier name, @Nullable String alias) {
    String label = alias == null ? Binding.mention(name).name() : alias;
    WithQuery with = name.isSimple() ? outer.withQuery(name.getSimple()) : null;
    return with != null
        ? query(with.use(name), label)
        : relation(outer.binding().use(name), label, outer.binding());
  }

  static Source relation(Relation relation, String label, Binding binding) {
    Relation.View view = relation.view();
    if (view != null) {
      return new Source(
          new Plan.Named(binding.correlations.adopt(view.plan()), label),
          Names.of(label, relation));
    }
    int width = relation.columns().size();
    List<Field> fields =
        relation.isStream() ? Lists.concat(relation.fields(), List.of(OFFSET)) : relation.fields();
    List<Integer> columns =
        IntStream.range(0, fields.size()).mapToObj(i -> i < width ? i : Plan.Scan.OFFSET).toList();
    Plan scan =
        new Plan.Scan(relation.id(), relation.name().toString(), columns, fields, List.of());
    return new Source(
        new Plan.Named(scan, label),
        Names.of(
            new Names.Range(
                label, relation, Names.entries(fields, i -> i >= width || relation.isHidden(i)))));
  }

  private static Source query(Plan plan, @Nullable String alias) {
    List<Names.Entry> columns = Names.entries(plan.fields(), i -> false);
    return alias == null
        ? new Source(new Plan.Named(plan, "subquery"), new Names(List.of(), columns))
        : new Source(new Plan.Named(plan, alias), Names.of(new Names.Range(alias, null, columns)));
  }

  private Source function(QueryPart.Function function, @Nullable String alias) {
    Scope scope = lateral.inner(Names.NONE, Clause.FROM);
    int position = position(function.call());
    CallBinder calls = new CallBinder(scope);
    List<Expr> values;
    if (syntax(function.call()) instanceof Term.Call call) {
      values =
          call.name().equals("unnest") && call.arguments().size() > 1
              ? calls.arguments(call).stream()
                  .map(array -> calls.function("unnest", List.of(array), position))
                  .toList()
              : List.of(calls.firstColumn(call, position));
    } else {
      values = List.of(scope.expressions().value(function.call()));
    }
    String label = alias == null ? Labels.of(function.call(), values.get(0)) : alias;

    List<Expr> functions = new ArrayList<>();
    List<Field> fields = new ArrayList<>();
    for (Expr value : values) {
      Deferred.Expanded set = (Deferred.Expanded) scope.deferred().item(value);
      Expr call = set == null ? value : set.function();
      if (scope.deferred().contains(call, Deferred.Expanded.class)) {
        throw error(
                FEATURE_NOT_SUPPORTED,
                position,
                "set-returning functions must appear at top level of FROM")
            .withHint("Make the inner function a FROM item of its own.");
      }
      functions.add(call);
      // The alias also names a lone column, unless the function names that itself.
      List<Field> columns = set == null ? List.of(new Field(label, value.type())) : set.columns();
      boolean unnamed =
          set != null && values.size() == 1 && columns.get(0).name().equals(set.function().name());
      fields.addAll(unnamed ? List.of(new Field(label, value.type())) : columns);
    }
    if (function.ordinality()) {
      fields.add(new Field("ordinality", SqlType.BIGINT));
    }
    Plan plan;
    if (scope.deferred().item(values.get(0)) != null) {
      plan =
          new Plan.Expand(
              Query.singleRow(),
              List.copyOf(functions),
              List.copyOf(fields),
              function.ordinality(),
              false);
    } else {
      plan =
          new Plan.Rows(
              List.of(
                  function.ordinality()
                      ? List.of(functions.get(0), new Expr.Constant(SqlType.BIGINT, "1"))
                      : List.copyOf(functions)),
              List.copyOf(fields));
    }
    List<Names.Entry> columns = new ArrayList<>(Names.entries(fields, i -> false));
    if (fields.size() == 1) {
      columns.add(new Names.Entry(label, columns.get(0).value(), true));
    }
    return new Source(plan, Names.of(new Names.Range(label, null, List.copyOf(columns))));
  }

  private static Source withColumnNames(Source source, QueryPart.Aliased aliased) {
    if (aliased.columns().isEmpty()) {
      return source;
    }
    Names.Range range = source.names().ranges().get(0);
    int available = Names.visible(range.columns()).size();
    if (aliased.columns().size() > available) {
      throw error(
          INVALID_COLUMN_REFERENCE,
          aliased.alias(),
          "table \"%s\" has %d columns available but %d columns specified",
          range.name(),
          available,
          aliased.columns().size());
    }
    Iterator<SqlIdentifier> names = aliased.columns().iterator();
    List<Names.Entry> columns = new ArrayList<>();
    for (Names.Entry column : range.columns()) {
      columns.add(
          column.hidden() || !names.hasNext()
              ? column
              : new Names.Entry(names.next().getSimple(), column.value(), false));
    }
    return new Source(
        source.plan(),
        Names.of(new Names.Range(range.name(), range.relation(), List.copyOf(columns))));
  }
}
