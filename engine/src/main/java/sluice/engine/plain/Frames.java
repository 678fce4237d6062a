package sluice.engine.plain;

import java.util.List;
import java.util.function.IntUnaryOperator;
import sluice.values.column.Batch;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.plan.OverCall;
import sluice.values.plan.SortKey;

/** The frame of each sorted row: the rows from its start up to, but without, its end. */
final class Frames {
  private final IntUnaryOperator starts;
  private final IntUnaryOperator ends;

  /** The last column of {@code rows} is the value of the last key of the order. */
  Frames(OverCall call, Ordering ordering, List<SortKey> order, Batch rows, Scope scope) {
    starts = edge(call.unit(), call.start(), 0, ordering, order, rows, scope);
    ends = edge(call.unit(), call.end(), 1, ordering, order, rows, scope);
  }

  int start(int row) {
    return starts.applyAsInt(row);
  }

  /** An empty frame may end before it starts. */
  int end(int row) {
    return ends.applyAsInt(row);
  }

  static SqlException invalidOffset(String message) {
    return new SqlException(SqlState.INVALID_PRECEDING_OR_FOLLOWING_SIZE, message);
  }

  /** An end lies {@code past} the row or the peers that it names by 1, and a start by 0. */
  private static IntUnaryOperator edge(
      OverCall.Unit unit,
      OverCall.Bound bound,
      int past,
      Ordering ordering,
      List<SortKey> order,
      Batch rows,
      Scope scope) {
    if (bound.edge() == OverCall.Edge.UNBOUNDED_PRECEDING) {
      return ordering::partitionStart;
    }
    if (bound.edge() == OverCall.Edge.UNBOUNDED_FOLLOWING) {
      return ordering::partitionEnd;
    }
    long distance = 0;
    Expr offset = bound.offset();
    if (offset != null) {
      String name = past == 0 ? "frame starting offset" : "frame ending offset";
      Object value = Programs.evaluate(offset, scope);
      if (value == null) {
        throw new SqlException(SqlState.NULL_VALUE_NOT_ALLOWED, name + " must not be null");
      }
      boolean preceding = bound.edge() == OverCall.Edge.PRECEDING;
      if (unit == OverCall.Unit.RANGE) {
        return new RangeEdge(
            ordering,
            order.get(0),
            rows.column(rows.width() - 1),
            value,
            preceding,
            past == 1,
            scope);
      }
      distance = Math.min(((Number) value).longValue(), Integer.MAX_VALUE);
      if (distance < 0) {
        throw invalidOffset(name + " must not be negative");
      }
      distance = preceding ? -distance : distance;
    }
    long shift = distance + past;
    return unit == OverCall.Unit.ROWS
        ? row -> ordering.inPartition(row, row + shift)
        : row -> ordering.peersStart(row, shift);
  }
}
