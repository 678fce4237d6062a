package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;
import static sluice.values.error.SqlState.SYNTAX_ERROR;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSetOperator;
import org.apache.calcite.sql.SqlWith;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.QueryPart;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** Binds queries, and those of their forms that are not a {@code SELECT}. */
final class QueryBinder {
  private QueryBinder() {}

  /** The plan of a query whose columns have nothing to take their types from. */
  static Plan plan(SqlNode node, Scope outer) {
    return bind(node, outer).withoutRecords().settled(List.of(), outer.conversions());
  }

  static Query bind(SqlNode node, Scope outer) {
    outer.binding().descend(node);
    Query query;
    if (node instanceof SqlWith with) {
      query = bind(with.body, WithQuery.declare(with.withList, outer));
    } else if (node instanceof SqlOrderBy ordered) {
      query = ordered(ordered, outer);
    } else if (syntax(node) instanceof QueryPart.Select select) {
      query = new SelectBinder(select, outer).bind(List.of());
    } else if (syntax(node) instanceof QueryPart.Values values) {
      query = values(values, outer);
    } else {
      query = setOperation((SqlCall) node, outer);
    }
    outer.binding().ascend();
    return query;
  }

  private static Query ordered(SqlOrderBy node, Scope outer) {
    SelectBinder binder =
        syntax(node.query) instanceof QueryPart.Select select
            ? new SelectBinder(select, outer)
            : null;
    Query query =
        binder == null ? sorted(bind(node.query, outer), node, outer) : binder.bind(node.orderList);
    Scope limits =
        binder == null ? outer.inner(Names.NONE, Clause.LIMIT) : binder.scope().in(Clause.LIMIT);
    if (node.offset == null && node.fetch == null) {
      return query;
    }
    Plan input =
        query.plan() instanceof Plan.Limit
            ? query.settled(List.of(), outer.conversions())
            : query.plan();
    return new Query(
        new Plan.Limit(
            input, count(node.offset, "OFFSET", limits), count(node.fetch, "LIMIT", limits)),
        query.positions());
  }

  private static Query sorted(Query query, SqlOrderBy node, Scope outer) {
    if (node.orderList.isEmpty()) {
      return query;
    }
    Plan plan = query.settled(List.of(), outer.conversions());
    Scope scope =
        outer.inner(new Names(List.of(), Names.entries(plan.fields(), i -> false)), Clause.VALUES);
    SelectList outputs = SelectList.of(plan.fields(), scope);
    return new Query(new Plan.Sort(plan, outputs.sortKeys(node.orderList)), query.positions());
  }

  private static Expr count(@Nullable SqlNode node, String clause, Scope scope) {
    if (node == null) {
      return Conversions.nullOf(SqlType.BIGINT);
    }
    Operand count = scope.expressions().operand(node);
    if (Forms.readsColumn(count.value())) {
      throw error(
          INVALID_COLUMN_REFERENCE, node, "argument of %s must not contain variables", clause);
    }
    return scope.conversions().argument(count, SqlType.BIGINT, clause);
  }

  private static Query values(QueryPart.Values values, Scope outer) {
    int width = width(values);
    List<List<Operand>> rows =
        values.rows().stream()
            .map(outer.inner(Names.NONE, Clause.VALUES).expressions()::operands)
            .toList();
    List<SqlType> types = commonTypes(rows, "VALUES");
    List<Field> fields =
        IntStream.range(0, width)
            .mapToObj(i -> new Field("column" + (i + 1), types.get(i)))
            .toList();
    return new Query(
        new Plan.Rows(
            rows.stream().map(row -> outer.conversions().to(row, types)).toList(), fields),
        rows.get(0).stream().map(Operand::position).toList());
  }

  static int width(QueryPart.Values values) {
    int width = values.rows().get(0).size();
    for (List<SqlNode> row : values.rows()) {
      if (row.size() != width) {
        throw error(SYNTAX_ERROR, row.get(0), "VALUES lists must all be the same length");
      }
    }
    return width;
  }

  private static List<SqlType> commonTypes(List<List<Operand>> rows, String construct) {
    return IntStream.range(0, rows.get(0).size())
        .mapToObj(
            i -> Conversions.commonType(rows.stream().map(row -> row.get(i)).toList(), construct))
        .toList();
  }

  /** A run of one kind of {@code UNION} is one operator, however long it is. */
  private static Query setOperation(SqlCall call, Scope outer) {
    Deque<SqlNode> operands = new ArrayDeque<>();
    SqlNode left = call;
    do {
      operands.addFirst(((SqlCall) left).operand(1));
      left = ((SqlCall) left).operand(0);
    } while (call.getKind() == SqlKind.UNION
        && left instanceof SqlCall inner
        && inner.getOperator().equals(call.getOperator()));
    operands.addFirst(left);

    String construct = call.getKind().name();
    List<Query> queries = new ArrayList<>();
    for (SqlNode operand : operands) {
      Query query = bind(operand, outer).withoutRecords();
      queries.add(query);
      if (query.positions().size() != queries.get(0).positions().size()) {
        throw error(
            SYNTAX_ERROR, operand, "each %s query must have the same number of columns", construct);
      }
    }
    Conversions conversions = outer.conversions();
    List<SqlType> types = commonTypes(queries.stream().map(Query::columns).toList(), construct);
    List<Plan> inputs = queries.stream().map(query -> query.as(types, conversions)).toList();
    List<Integer> positions = queries.get(0).positions();
    boolean all = ((SqlSetOperator) call.getOperator()).isAll();
    if (call.getKind() == SqlKind.UNION) {
      Query union = new Query(new Plan.Union(inputs), positions);
      return all ? union : new Query(union.distinct(conversions), positions);
    }
    Query result =
        new Query(
            new Plan.SetOperation(
                inputs.get(0), inputs.get(1), call.getKind() == SqlKind.INTERSECT, all),
            positions);
    result.columns().forEach(column -> conversions.comparable(column, "equality"));
    return result;
  }
}
