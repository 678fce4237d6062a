package sluice.engine.continuous.groupby;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.Aggregation;
import sluice.engine.aggregate.Overflow;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.SqlType;

/**
 * What an operator's groups have in common.
 *
 * @param overflow null if no aggregate holds on to values
 */
public record GroupShape(
    List<SqlType> keyTypes,
    List<SqlType> resultTypes,
    Aggregation aggregation,
    boolean retractable,
    @Nullable Overflow overflow) {

  /**
   * The shape of the groups in the store that the operator opens next.
   *
   * @param incremental whether results are read after each change
   */
  public static GroupShape of(
      OperatorContext context,
      List<Expr> keys,
      List<AggregateCall> calls,
      boolean retractable,
      boolean incremental) {
    Aggregation aggregation = new Aggregation(keys, calls);
    return new GroupShape(
        Exprs.types(keys),
        calls.stream().map(AggregateCall::type).toList(),
        aggregation,
        retractable,
        aggregation.holdsValues(retractable)
            ? new Overflow(context.states().newOverflow(), context.sequence()::next, incremental)
            : null);
  }
}
