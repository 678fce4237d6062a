package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;
import static sluice.values.error.SqlState.UNDEFINED_FUNCTION;
import static sluice.values.error.SqlState.WRONG_OBJECT_TYPE;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.calcite.sql.SqlNode;
import sluice.engine.aggregate.Aggregates;
import sluice.parser.syntax.Term;
import sluice.values.Lists;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.SortKey;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Binds calls of aggregates and window functions. */
final class AggregateBinder {
  static final Set<String> ORDERED_SETS = Set.of("percentile_cont", "percentile_disc", "mode");

  private final Scope scope;
  private final Conversions conversions;

  AggregateBinder(Scope scope) {
    this.scope = scope;
    conversions = scope.conversions();
  }

  Expr bind(Term.Call call, int position) {
    SqlNode over = call.over();
    if (over != null) {
      return windowed(call, over, position);
    }
    if (!Aggregates.isAggregate(call.name())) {
      throw error(
          WRONG_OBJECT_TYPE, position, "window function %s requires an OVER clause", call.name());
    }
    return deferred(aggregate(call, scope.in(Clause.AGGREGATE), position), position);
  }

  /** An ordered-set aggregate is a function of the group's sorted values. */
  Expr withinGroup(Term.Call call, int position) {
    String name = call.name();
    if (!ORDERED_SETS.contains(name) || call.over() != null) {
      throw unsupported(
          position,
          name + (call.over() == null ? " with WITHIN GROUP" : " with OVER"),
          "WITHIN GROUP follows percentile_cont, percentile_disc or mode, as an aggregate.");
    }
    if (!call.withinGroup()) {
      throw error(
          WRONG_OBJECT_TYPE,
          position,
          "WITHIN GROUP is required for ordered-set aggregate %s",
          name);
    }
    if (call.order().size() != 1
        || call.arguments().size() != (name.equals("mode") ? 0 : 1)
        || call.distinct()) {
      throw error(UNDEFINED_FUNCTION, position, "%s does not take these arguments", name)
          .withHint(
              "Write percentile_cont(fraction) or mode(), then WITHIN GROUP (ORDER BY value).");
    }
    Scope inside = scope.in(Clause.AGGREGATE);
    SortKey key = sortKeys(call.order(), inside, true).get(0);
    SqlType type = key.value().type().unlimited();
    boolean interpolates = name.equals("percentile_cont");
    if (interpolates && !Types.isNumber(type.kind())) {
      throw unsupported(
          position,
          "percentile_cont of type " + type,
          "Use percentile_disc, or a number such as extract(epoch FROM value).");
    }
    Expr value =
        conversions.to(new Operand(key.value(), position), interpolates ? SqlType.DOUBLE : type);
    Expr filter = inside.in(Clause.FILTER).expressions().filter(call.filter(), "FILTER");
    Expr present =
        Exprs.and(Lists.concat(Exprs.conjuncts(filter), List.of(Forms.not(Forms.isNull(value)))));
    AggregateCall sorted =
        new AggregateCall(
            "array_agg",
            List.of(value),
            false,
            present,
            List.of(key.map(written -> value)),
            ExpressionBinder.arrayOf(value.type(), position));
    List<Operand> arguments =
        Lists.concat(
            List.of(new Operand(deferred(sorted, position), position)),
            scope.expressions().operands(call.arguments()));
    return new CallBinder(scope).function("_" + name, arguments, position);
  }

  /** A call of {@code grouping}, which belongs to a query as an aggregate does. */
  Expr grouping(List<Operand> arguments, int position) {
    return deferred(
        arguments.stream().map(Operand::value).toList(),
        inline ->
            new Deferred.GroupingBits(
                arguments.stream()
                    .map(key -> new Operand(inline.apply(key.value()), key.position()))
                    .toList()),
        position);
  }

  private Expr deferred(AggregateCall aggregate, int position) {
    List<Expr> parts = new ArrayList<>(aggregate.arguments());
    parts.add(aggregate.filter());
    aggregate.order().forEach(key -> parts.add(key.value()));
    return deferred(parts, inline -> new Deferred.Aggregated(aggregate.map(inline)), position);
  }

  /** Adds an item to the query that owns it, given a way to put its parts in that query's terms. */
  private Expr deferred(
      List<Expr> parts, Function<UnaryOperator<Expr>, Deferred.Item> item, int position) {
    Scope owner = owner(parts);
    owner.clause().require(Clause.Allowed.AGGREGATES, position);
    Correlations correlations = scope.binding().correlations;
    UnaryOperator<Expr> inline =
        owner.hasRowOf(scope) ? part -> part : part -> correlations.inline(part, owner);
    for (Expr part : parts) {
      if (owner.deferred().contains(inline.apply(part), Deferred.Aggregated.class)
          || owner.deferred().contains(inline.apply(part), Deferred.GroupingBits.class)) {
        Clause.AGGREGATE.require(Clause.Allowed.AGGREGATES, position);
      }
    }
    Expr placeholder = owner.deferred().add(item.apply(inline));
    return owner.hasRowOf(scope) ? placeholder : correlations.export(owner, placeholder);
  }

  /** An aggregate belongs to the innermost query whose columns it reads. */
  private Scope owner(List<Expr> parts) {
    if (parts.stream().anyMatch(Forms::readsColumn)) {
      return scope;
    }
    return scope.chain().stream()
        .filter(
            level ->
                parts.stream()
                    .anyMatch(part -> scope.binding().correlations.readsRowOf(level, part)))
        .findFirst()
        .orElse(scope);
  }

  private AggregateCall aggregate(Term.Call call, Scope inside, int position) {
    String name = call.name();
    if (name.equals("count") && call.arguments().isEmpty() && !call.star()) {
      throw error(
          WRONG_OBJECT_TYPE,
          position,
          "count(*) must be used to call a parameterless aggregate function");
    }
    List<Operand> operands = new CallBinder(inside).arguments(call);
    Aggregates.Signature signature =
        Errors.at(position, () -> Aggregates.resolve(name, Operand.types(operands)));
    List<Expr> arguments = conversions.to(operands, signature.parameters());
    List<SortKey> order = new ArrayList<>(sortKeys(call.order(), inside, false));
    if (call.distinct()) {
      operands.forEach(operand -> conversions.comparable(operand, "equality"));
      for (int i = 0; i < order.size(); i++) {
        Expr key = order.get(i).value();
        int argument =
            arguments.contains(key)
                ? arguments.indexOf(key)
                : operands.stream().map(Operand::value).toList().indexOf(key);
        if (argument < 0) {
          throw error(
              INVALID_COLUMN_REFERENCE,
              call.order().get(i),
              "in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list");
        }
        order.set(i, order.get(i).map(written -> arguments.get(argument)));
      }
    }
    Expr filter =
        (call.over() == null ? inside.in(Clause.FILTER) : inside)
            .expressions()
            .filter(call.filter(), "FILTER");
    return new AggregateCall(
        name, arguments, call.distinct(), filter, List.copyOf(order), signature.result());
  }

  static List<SortKey> sortKeys(List<SqlNode> nodes, Scope scope, boolean tiesShow) {
    return ArrivalOrder.sortKeys(
        nodes,
        scope,
        tiesShow,
        value -> scope.conversions().comparable(scope.expressions().operand(value), "ordering"));
  }

  private Expr windowed(Term.Call call, SqlNode over, int position) {
    scope.clause().require(Clause.Allowed.WINDOWS, position);
    if (call.distinct() || !call.order().isEmpty()) {
      throw unsupported(
          position,
          (call.distinct() ? "DISTINCT" : "ORDER BY") + " in a window function's arguments",
          "Aggregate in a subquery, and join to it.");
    }
    if (call.filter() != null && Aggregates.isWindowFunction(call.name())) {
      throw unsupported(
          position,
          "FILTER on a window function that is not an aggregate",
          "Filter the rows in WHERE, or give the function a CASE as its argument.");
    }
    Scope inside = scope.in(Clause.WINDOW);
    return scope
        .deferred()
        .add(new WindowBinder(inside).bind(aggregate(call, inside, position), over));
  }
}
