package sluice.planner.bind;

import static java.util.Objects.requireNonNull;
import static sluice.parser.syntax.Nodes.position;
import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.unsupported;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.sql.SqlNode;
import sluice.parser.syntax.QueryPart;
import sluice.parser.syntax.Term;
import sluice.values.catalog.Relation;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.OverCall;
import sluice.values.plan.SortKey;
import sluice.values.type.SqlType;

/**
 * {@code ORDER BY PROCTIME()}, Flink's name for the order in which rows arrive. No two rows tie in
 * it, so later keys decide nothing; and every sort breaks ties by it, so ascending it needs no key.
 */
final class ArrivalOrder {
  private ArrivalOrder() {}

  /**
   * Binds the terms of an {@code ORDER BY}.
   *
   * @param tiesShow whether the result tells rows that tie from those that do not, as a rank does
   */
  static List<SortKey> sortKeys(
      List<SqlNode> nodes, Scope scope, boolean tiesShow, Function<SqlNode, Expr> binder) {
    List<SortKey> keys = new ArrayList<>();
    boolean decided = false;
    for (SqlNode node : nodes) {
      QueryPart.Ordering term = (QueryPart.Ordering) requireNonNull(syntax(node));
      boolean arrival = isArrival(node, scope);
      Expr value = arrival ? null : binder.apply(term.value());
      if (!decided && (value != null || term.descending() || tiesShow)) {
        keys.add(
            new SortKey(
                value == null ? sequence(scope, position(node)) : value,
                term.descending(),
                term.nullsFirst()));
      }
      decided |= arrival;
    }
    return List.copyOf(keys);
  }

  static boolean isArrival(SqlNode ordering, Scope scope) {
    return syntax(ordering) instanceof QueryPart.Ordering term
        && syntax(term.value()) instanceof Term.Call call
        && call.name().equals("proctime")
        && call.arguments().isEmpty()
        && scope.binding().function(call.function()) == null;
  }

  /** {@code row_number()}, over the rows up to the current one. */
  static OverCall rowNumber() {
    return new OverCall(
        new AggregateCall("row_number", List.of(), false, Expr.TRUE, List.of(), SqlType.BIGINT),
        OverCall.Unit.RANGE,
        new OverCall.Bound(OverCall.Edge.UNBOUNDED_PRECEDING, null),
        new OverCall.Bound(OverCall.Edge.CURRENT_ROW, null));
  }

  /** A number that grows from row to row: a lone stream's offset, or else a count of the rows. */
  private static Expr sequence(Scope scope, int position) {
    List<Names.Range> ranges = scope.names().ranges();
    Relation relation = ranges.size() == 1 ? ranges.get(0).relation() : null;
    // On Flink, each partition of a topic has offsets of its own.
    if (relation != null && relation.isStream() && !relation.hasConnector()) {
      List<Names.Entry> columns = ranges.get(0).columns();
      return scope.binding().mentioned(columns.get(columns.size() - 1).value(), position);
    }
    if (relation != null && relation.sort() == Relation.Sort.TABLE) {
      throw unsupported(
          position,
          "ORDER BY PROCTIME() on a table",
          "A table's rows have no order of arrival. Order them by a column.");
    }
    if (scope.clause() == Clause.AGGREGATE) {
      throw unsupported(
          position,
          "PROCTIME() DESC in this aggregate",
          "Number the rows with row_number() OVER () in a subquery, and order by that.");
    }
    return scope.deferred().add(new Deferred.Windowed(List.of(), List.of(), rowNumber()));
  }
}
