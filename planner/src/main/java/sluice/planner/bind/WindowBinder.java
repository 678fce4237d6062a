package sluice.planner.bind;

import static java.util.Objects.requireNonNull;
import static sluice.parser.syntax.Nodes.position;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.INVALID_COLUMN_REFERENCE;
import static sluice.values.error.SqlState.UNDEFINED_OBJECT;
import static sluice.values.error.SqlState.WINDOWING_ERROR;

import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlWindow;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.WindowDefinition;
import sluice.values.function.Coercions;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.OverCall;
import sluice.values.plan.SortKey;
import sluice.values.type.SqlType;

/** Binds what follows {@code OVER}. */
final class WindowBinder {
  private static final OverCall.Bound FIRST =
      new OverCall.Bound(OverCall.Edge.UNBOUNDED_PRECEDING, null);
  private static final OverCall.Bound CURRENT = new OverCall.Bound(OverCall.Edge.CURRENT_ROW, null);

  private static final Set<String> RANKS =
      Set.of("rank", "dense_rank", "percent_rank", "cume_dist");

  private final Scope scope;

  WindowBinder(Scope scope) {
    this.scope = scope;
  }

  /** Declares the windows of a {@code WINDOW} clause. Each may build on an earlier one. */
  void declare(List<SqlNode> windows) {
    for (SqlNode node : windows) {
      WindowDefinition window = (WindowDefinition) node;
      SqlIdentifier name = requireNonNull(window.getDeclName());
      if (scope.deferred().windows().put(name.getSimple(), complete(window)) != null) {
        throw error(WINDOWING_ERROR, name, "window \"%s\" is already defined", name.getSimple());
      }
    }
  }

  Deferred.Windowed bind(AggregateCall call, SqlNode over) {
    WindowDefinition window =
        over instanceof SqlIdentifier name ? named(name) : complete((WindowDefinition) over);
    List<Expr> partition =
        scope.expressions().operands(window.getPartitionList()).stream()
            .map(key -> scope.conversions().comparable(key, "equality"))
            .toList();
    List<SortKey> order =
        AggregateBinder.sortKeys(window.getOrderList(), scope, RANKS.contains(call.function()));
    // In the order of arrival a row has no peers, so every frame counts rows.
    boolean byArrival =
        window.getOrderList().stream().anyMatch(term -> ArrivalOrder.isArrival(term, scope));
    if (window.unit() == null) {
      return new Deferred.Windowed(
          partition,
          order,
          new OverCall(call, byArrival ? OverCall.Unit.ROWS : OverCall.Unit.RANGE, FIRST, CURRENT));
    }
    if (byArrival
        && window.unit().equals("RANGE")
        && (window.getLowerBound() instanceof SqlCall
            || window.getUpperBound() instanceof SqlCall)) {
      throw unsupported(
          position(window), "a RANGE of PROCTIME()", "Use ROWS, or order by the event time.");
    }
    OverCall.Unit unit = byArrival ? OverCall.Unit.ROWS : OverCall.Unit.valueOf(window.unit());
    if (unit == OverCall.Unit.GROUPS && order.isEmpty()) {
      throw error(WINDOWING_ERROR, window, "GROUPS mode requires an ORDER BY clause");
    }
    OverCall.Bound start = bound(window.getLowerBound(), unit, order);
    OverCall.Bound end = bound(window.getUpperBound(), unit, order);
    if (start.edge() == OverCall.Edge.UNBOUNDED_FOLLOWING) {
      throw error(WINDOWING_ERROR, window, "frame start cannot be UNBOUNDED FOLLOWING");
    }
    if (end.edge() == OverCall.Edge.UNBOUNDED_PRECEDING) {
      throw error(WINDOWING_ERROR, window, "frame end cannot be UNBOUNDED PRECEDING");
    }
    if (start.edge().compareTo(end.edge()) > 0) {
      throw error(
          WINDOWING_ERROR,
          window,
          "frame starting from %s row cannot end before it",
          start.edge() == OverCall.Edge.CURRENT_ROW ? "current" : "following");
    }
    return new Deferred.Windowed(partition, order, new OverCall(call, unit, start, end));
  }

  private WindowDefinition named(SqlIdentifier name) {
    WindowDefinition window = scope.deferred().windows().get(name.getSimple());
    if (window == null) {
      throw error(UNDEFINED_OBJECT, name, "window \"%s\" does not exist", name.getSimple());
    }
    return window;
  }

  /** The window together with what it takes from the one that it names. */
  private WindowDefinition complete(WindowDefinition window) {
    SqlIdentifier name = window.getRefName();
    if (name == null) {
      return window;
    }
    WindowDefinition base = named(name);
    boolean ordered = !window.getOrderList().isEmpty();
    if (!window.getPartitionList().isEmpty() || ordered && !base.getOrderList().isEmpty()) {
      throw error(
          WINDOWING_ERROR,
          name,
          "cannot override %s BY clause of window \"%s\"",
          window.getPartitionList().isEmpty() ? "ORDER" : "PARTITION",
          name.getSimple());
    }
    if (base.unit() != null) {
      throw error(
          WINDOWING_ERROR,
          name,
          "cannot copy window \"%s\" because it has a frame clause",
          name.getSimple());
    }
    return new WindowDefinition(
        window.getParserPosition(),
        null,
        base.getPartitionList(),
        (ordered ? window : base).getOrderList(),
        window.unit(),
        window.getLowerBound(),
        window.getUpperBound());
  }

  private OverCall.Bound bound(@Nullable SqlNode node, OverCall.Unit unit, List<SortKey> order) {
    if (node == null || SqlWindow.isCurrentRow(node)) {
      return CURRENT;
    }
    if (!(node instanceof SqlCall call)) {
      return SqlWindow.isUnboundedPreceding(node)
          ? FIRST
          : new OverCall.Bound(OverCall.Edge.UNBOUNDED_FOLLOWING, null);
    }
    Operand offset = scope.expressions().operand(call.operand(0));
    if (Forms.readsColumn(offset.value())) {
      throw error(
          INVALID_COLUMN_REFERENCE,
          offset.position(),
          "argument of %s must not contain variables",
          unit);
    }
    SqlType type = unit == OverCall.Unit.RANGE ? rangeType(order, offset) : SqlType.BIGINT;
    return new OverCall.Bound(
        call.getKind() == SqlKind.PRECEDING ? OverCall.Edge.PRECEDING : OverCall.Edge.FOLLOWING,
        scope.conversions().argument(offset, type, unit.name()));
  }

  private static SqlType rangeType(List<SortKey> order, Operand offset) {
    if (order.size() != 1) {
      throw error(
          WINDOWING_ERROR,
          offset.position(),
          "RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column");
    }
    SqlType key = order.get(0).value().type().unlimited();
    SqlType type =
        switch (key.kind()) {
          case SMALLINT, INTEGER, BIGINT -> SqlType.BIGINT;
          case REAL, DOUBLE -> SqlType.DOUBLE;
          case NUMERIC -> SqlType.NUMERIC;
          case DATE, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL -> SqlType.INTERVAL;
          default ->
              throw unsupported(
                  offset.position(), "RANGE with an offset on type " + key, "Use ROWS or GROUPS.");
        };
    if (!Conversions.allows(offset, type, Coercions.Context.IMPLICIT)) {
      throw unsupported(
          offset.position(),
          "RANGE on type " + key + " with an offset of type " + offset.type().unlimited(),
          "Give an offset of type " + type + ".");
    }
    return type;
  }
}
