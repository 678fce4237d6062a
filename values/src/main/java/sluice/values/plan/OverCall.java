package sluice.values.plan;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A window function or an aggregate, with the frame of rows that it sees. */
public record OverCall(AggregateCall call, Unit unit, Bound start, Bound end) {
  /** What a frame's offsets count. */
  public enum Unit {
    ROWS,
    RANGE,
    GROUPS
  }

  /** Where a frame starts or ends. */
  public enum Edge {
    UNBOUNDED_PRECEDING,
    PRECEDING,
    CURRENT_ROW,
    FOLLOWING,
    UNBOUNDED_FOLLOWING
  }

  /**
   * An edge, with an offset that reads no column if it is {@code PRECEDING} or {@code FOLLOWING}.
   */
  public record Bound(Edge edge, @Nullable Expr offset) {
    Bound map(UnaryOperator<Expr> rule) {
      return offset == null ? this : new Bound(edge, rule.apply(offset));
    }
  }

  public OverCall map(UnaryOperator<Expr> rule) {
    return new OverCall(call.map(rule), unit, start.map(rule), end.map(rule));
  }
}
