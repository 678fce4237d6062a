package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlNode;
import sluice.parser.syntax.QueryPart;
import sluice.values.Lists;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.SortKey;
import sluice.values.type.Field;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * Binds one {@code SELECT}: first every clause over the row of its {@code FROM}, then the operators
 * in the order that SQL applies them.
 */
final class SelectBinder {
  private final QueryPart.Select select;
  private final Plan source;
  private final Scope scope;

  SelectBinder(QueryPart.Select select, Scope outer) {
    this.select = select;
    Source from =
        select.from() == null
            ? new Source(Query.singleRow(), Names.NONE)
            : new FromBinder(outer).bind(select.from());
    source = from.plan();
    scope = outer.inner(from.names(), Clause.SELECT);
  }

  Scope scope() {
    return scope;
  }

  Query bind(List<SqlNode> orderBy) {
    new WindowBinder(scope).declare(select.windows());
    SelectList list = SelectList.bind(select.items(), scope);
    Expr where = scope.in(Clause.WHERE).expressions().filter(select.where(), "WHERE");
    Expr having = scope.in(Clause.HAVING).expressions().filter(select.having(), "HAVING");
    Expr qualify =
        scope
            .in(Clause.QUALIFY)
            .withAliases(list.asAliases())
            .expressions()
            .filter(select.qualify(), "QUALIFY");
    if (select.qualify() != null && scope.deferred().contains(qualify, Deferred.Expanded.class)) {
      Clause.QUALIFY.require(Clause.Allowed.SETS, position(select.qualify()));
    }
    boolean distinctRows = select.distinct() && select.distinctOn().isEmpty();
    if (distinctRows) {
      list.settle();
    }
    List<List<Expr>> sets = GroupingSets.of(select.groupBy(), list);
    List<SortKey> order = list.sortKeys(orderBy);
    List<Expr> distinctOn =
        select.distinctOn().stream().map(key -> list.key(key, "DISTINCT ON")).toList();

    // The outputs, then the keys that are not among them.
    List<Operand> outputs = list.values();
    List<Expr> computed = new ArrayList<>(outputs.stream().map(Operand::value).toList());
    List<SortKey> keys =
        order.stream().map(key -> key.map(value -> column(computed, value))).toList();
    List<Expr> partition = distinctOn.stream().map(value -> column(computed, value)).toList();
    if (distinctRows && computed.size() > outputs.size()) {
      SqlNode stray =
          orderBy.get(
              order.stream().map(SortKey::value).toList().indexOf(computed.get(outputs.size())));
      throw error(
          INVALID_COLUMN_REFERENCE,
          stray,
          "for SELECT DISTINCT, ORDER BY expressions must appear in select list");
    }
    List<String> names =
        Lists.concat(
            list.names(), Collections.nCopies(computed.size() - outputs.size(), Labels.NONE));
    // As in Postgres, set-returning functions that no key needs expand the rows that were picked.
    boolean picksFirst =
        !partition.isEmpty()
            && !keys.isEmpty()
            && expands(computed)
            && !expands(Lists.concat(distinctOn, order.stream().map(SortKey::value).toList()));
    Plan.Project project =
        project(
            where.equals(Expr.TRUE) ? source : new Plan.Filter(source, where),
            sets,
            having,
            qualify,
            computed,
            names,
            (stages, values) -> {
              if (picksFirst) {
                pickFirst(stages, values, partition, keys);
              }
            });
    List<Integer> positions = outputs.stream().map(Operand::position).toList();
    if (distinctRows) {
      return new Query(
          sorted(new Query(project, positions).distinct(scope.conversions()), keys), positions);
    }
    if (keys.isEmpty() && partition.isEmpty()) {
      return new Query(project, positions);
    }
    // An unknown output stays in the topmost projection, where its type can still be settled.
    Plan plan =
        project.with(
            project.inputs(),
            value ->
                value.type().kind() == Kind.UNKNOWN ? Conversions.nullOf(SqlType.TEXT) : value);
    plan =
        sorted(partition.isEmpty() || picksFirst ? plan : firstOfEach(plan, partition, keys), keys);
    return new Query(onlyOutputs(plan, list), positions);
  }

  /** The plan without the keys that are no outputs, and with the unknown outputs back in place. */
  private static Plan onlyOutputs(Plan plan, SelectList list) {
    List<Operand> outputs = list.values();
    if (plan.width() == outputs.size() && outputs.stream().noneMatch(Operand::isUnknown)) {
      return plan;
    }
    List<Field> fields = plan.fields();
    return new Plan.Project(
        plan,
        IntStream.range(0, outputs.size())
            .mapToObj(
                i -> outputs.get(i).isUnknown() ? outputs.get(i).value() : Exprs.column(fields, i))
            .toList(),
        list.names());
  }

  private boolean expands(List<Expr> values) {
    return !scope.deferred().find(values, Deferred.Expanded.class).isEmpty();
  }

  /** Applies {@code DISTINCT ON} before the values, to which its keys refer, are computed. */
  private void pickFirst(
      Stages stages, List<Expr> values, List<Expr> partition, List<SortKey> keys) {
    stages.addRowSources(
        Lists.concat(partition, keys.stream().map(SortKey::value).toList()).stream()
            .map(key -> Exprs.substitute(key, values))
            .toList());
    UnaryOperator<Expr> overRows = key -> stages.resolve(Exprs.substitute(key, values));
    stages.extend(
        plan ->
            firstOfEach(
                plan,
                partition.stream().map(overRows).toList(),
                keys.stream().map(key -> key.map(overRows)).toList()));
  }

  private static Expr column(List<Expr> computed, Expr value) {
    if (!computed.contains(value)) {
      computed.add(value);
    }
    return new Expr.ColumnRef(computed.indexOf(value), value.type());
  }

  private static Plan sorted(Plan plan, List<SortKey> keys) {
    return keys.isEmpty() ? plan : new Plan.Sort(plan, keys);
  }

  private Plan.Project project(
      Plan input,
      List<List<Expr>> sets,
      Expr having,
      Expr qualify,
      List<Expr> values,
      List<String> names,
      BiConsumer<Stages, List<Expr>> beforeExpanding) {
    Deferred deferred = scope.deferred();
    List<Expr> all = Lists.concat(values, List.of(having, qualify));
    Stages stages = new Stages(input, deferred);
    if (!select.groupBy().isEmpty()
        || select.having() != null
        || !deferred.find(all, Deferred.Aggregated.class).isEmpty()
        || !deferred.find(all, Deferred.GroupingBits.class).isEmpty()) {
      Grouping grouping = new Grouping(scope, sets);
      all =
          Lists.concat(
              values.stream().map(grouping::overGroups).toList(),
              List.of(grouping.part(having), grouping.part(qualify)));
      stages = grouping.aggregate(input, all);
    }
    stages.filter(all.get(values.size()));
    stages.addWindows(all);
    stages.addRowSources(all.subList(values.size() + 1, all.size()));
    stages.filter(all.get(values.size() + 1));
    beforeExpanding.accept(stages, all);
    stages.addRowSources(all);
    return new Plan.Project(
        stages.plan(), all.subList(0, values.size()).stream().map(stages::resolve).toList(), names);
  }

  /**
   * {@code DISTINCT ON} keeps the first row of each partition in the order of the remaining keys.
   */
  private Plan firstOfEach(Plan plan, List<Expr> partition, List<SortKey> keys) {
    List<SortKey> rest = keys.stream().dropWhile(key -> partition.contains(key.value())).toList();
    if (!rest.isEmpty()
        && !keys.subList(0, keys.size() - rest.size()).stream()
            .map(SortKey::value)
            .toList()
            .containsAll(partition)) {
      throw error(
          INVALID_COLUMN_REFERENCE,
          select.distinctOn().get(0),
          "SELECT DISTINCT ON expressions must match initial ORDER BY expressions");
    }

    List<Operand> numberAndOne =
        List.of(
            new Operand(new Expr.ColumnRef(plan.width(), SqlType.BIGINT), 0),
            new Operand(new Expr.Constant(SqlType.BIGINT, "1"), 0));
    return new Plan.Filter(
        new Plan.Over(plan, partition, rest, List.of(ArrivalOrder.rowNumber())),
        scope.expressions().operator("=", numberAndOne, 0));
  }
}
