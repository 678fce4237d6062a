package sluice.values.plan;

import java.util.List;
import java.util.function.UnaryOperator;
import sluice.values.type.SqlType;

/**
 * A call of an aggregate or, in an {@link OverCall}, of a window function.
 *
 * @param function the lower-case name; {@code count(*)} is {@code count} without arguments
 * @param filter the {@code FILTER} condition; the arguments are evaluated only where it is true
 */
public record AggregateCall(
    String function,
    List<Expr> arguments,
    boolean distinct,
    Expr filter,
    List<SortKey> order,
    SqlType type) {
  public AggregateCall map(UnaryOperator<Expr> rule) {
    return new AggregateCall(
        function,
        arguments.stream().map(rule).toList(),
        distinct,
        rule.apply(filter),
        order.stream().map(key -> key.map(rule)).toList(),
        type);
  }
}
