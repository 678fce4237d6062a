package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.GROUPING_ERROR;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/**
 * Moves a query's expressions from its rows to its groups, and plans the aggregation between them.
 */
final class Grouping {
  private final Scope scope;
  private final Deferred deferred;
  private final List<List<Expr>> sets;
  private final List<Expr> keys;

  /** Columns that a primary key among the keys determines. They become keys of every set. */
  private final List<Expr> dependent = new ArrayList<>();

  Grouping(Scope scope, List<List<Expr>> sets) {
    this.scope = scope;
    this.sets = sets;
    deferred = scope.deferred();
    keys = new ArrayList<>(sets.stream().flatMap(List::stream).distinct().toList());
  }

  /** The expression over a group's keys and the placeholders of its aggregates. */
  Expr overGroups(Expr expression) {
    return keys.contains(expression)
        ? new Expr.ColumnRef(keys.indexOf(expression), expression.type())
        : part(expression);
  }

  /**
   * A constant inside an expression is only itself, even if it equals a key that a set leaves out.
   */
  Expr part(Expr expression) {
    if (keys.contains(expression) && !(expression instanceof Expr.Constant)) {
      return new Expr.ColumnRef(keys.indexOf(expression), expression.type());
    }
    Deferred.Item item = deferred.item(expression);
    if (item != null) {
      return deferred.add(item.map(this::part));
    }
    if (!(expression instanceof Expr.ColumnRef)) {
      return expression.operands().isEmpty()
          ? expression
          : expression.withOperands(expression.operands().stream().map(this::part).toList());
    }
    if (scope.names().ranges().stream().noneMatch(range -> determines(range, expression))) {
      throw error(
          GROUPING_ERROR,
          scope.binding().positionOf(expression),
          "column \"%s\" must appear in the GROUP BY clause or be used in an aggregate function",
          scope.names().describe(expression));
    }
    keys.add(expression);
    dependent.add(expression);
    return part(expression);
  }

  private boolean determines(Names.Range range, Expr column) {
    Relation relation = range.relation();
    return relation != null
        && !relation.primaryKey().isEmpty()
        && range.columns().stream().anyMatch(entry -> entry.value().equals(column))
        && relation.primaryKey().stream()
            .allMatch(
                key ->
                    sets.stream().allMatch(set -> set.contains(range.columns().get(key).value())));
  }

  /**
   * Plans the keys, then the aggregates, then the values of {@code grouping} that the expressions
   * need.
   */
  Stages aggregate(Plan input, List<Expr> expressions) {
    Stages below = new Stages(input, deferred);
    Map<Expr, Deferred.Aggregated> aggregates =
        deferred.find(expressions, Deferred.Aggregated.class);
    Map<Expr, Deferred.GroupingBits> bits = deferred.find(expressions, Deferred.GroupingBits.class);
    List<AggregateCall> written =
        aggregates.values().stream().map(Deferred.Aggregated::call).toList();
    below.addRowSources(new Plan.Aggregate(input, keys, written, List.of()).expressions());
    List<AggregateCall> calls = written.stream().map(call -> call.map(below::resolve)).toList();
    List<Plan> branches = new ArrayList<>();
    for (List<Expr> own : sets) {
      List<Expr> set = Lists.concat(own, dependent);
      Plan groups =
          new Plan.Aggregate(
              below.plan(),
              set.stream().map(below::resolve).toList(),
              calls,
              names(set, calls, below.plan()));
      if (sets.size() > 1 || !bits.isEmpty()) {
        List<Expr> values = new ArrayList<>();
        List<Expr> columns = Exprs.columns(groups.fields());
        keys.forEach(
            key ->
                values.add(
                    set.contains(key)
                        ? columns.get(set.indexOf(key))
                        : Conversions.nullOf(key.type())));
        values.addAll(columns.subList(set.size(), columns.size()));
        bits.values().forEach(call -> values.add(absentKeys(call.arguments(), set)));
        groups =
            new Plan.Project(
                groups,
                List.copyOf(values),
                Lists.concat(
                    names(keys, calls, below.plan()),
                    Collections.nCopies(bits.size(), "grouping")));
      }
      branches.add(groups);
    }
    Stages above =
        new Stages(
            branches.size() == 1 ? branches.get(0) : new Plan.Union(List.copyOf(branches)),
            deferred);
    int column = keys.size();
    for (Expr placeholder :
        Lists.concat(List.copyOf(aggregates.keySet()), List.copyOf(bits.keySet()))) {
      above.place(placeholder, column++);
    }
    return above;
  }

  private List<String> names(List<Expr> set, List<AggregateCall> calls, Plan input) {
    List<Field> fields = input.fields();
    List<String> names =
        set.stream()
            .map(
                key ->
                    key instanceof Expr.ColumnRef column && deferred.item(key) == null
                        ? fields.get(column.index()).name()
                        : key instanceof Expr.Call call && Character.isLetter(call.name().charAt(0))
                            ? call.name()
                            : Labels.NONE)
            .toList();
    return Lists.concat(names, calls.stream().map(AggregateCall::function).toList());
  }

  private Expr absentKeys(List<Operand> arguments, List<Expr> set) {
    int bits = 0;
    for (Operand operand : arguments) {
      Expr argument = operand.value();
      if (!keys.contains(argument) || dependent.contains(argument)) {
        throw error(
            GROUPING_ERROR,
            operand.position(),
            "arguments to GROUPING must be grouping expressions of the associated query level");
      }
      bits = bits << 1 | (set.contains(argument) ? 0 : 1);
    }
    return Literals.integer(bits);
  }
}
