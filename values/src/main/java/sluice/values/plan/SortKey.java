package sluice.values.plan;

import java.util.function.UnaryOperator;

/** One term of an {@code ORDER BY}. */
public record SortKey(Expr value, boolean descending, boolean nullsFirst) {
  public SortKey map(UnaryOperator<Expr> rule) {
    return new SortKey(rule.apply(value), descending, nullsFirst);
  }
}
