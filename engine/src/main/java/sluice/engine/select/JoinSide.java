package sluice.engine.select;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.column.Batch;
import sluice.engine.column.Column;
import sluice.engine.expression.Expr;
import sluice.engine.expression.Exprs;
import sluice.engine.plan.Plan;
import sluice.engine.type.Field;
import sluice.engine.type.SqlType;
import sluice.engine.type.Values;

/**
 * One input of a join. Its step gives the input's columns, then the keys, and for an as-of join the
 * value that is matched.
 *
 * @param strict the keys, and the matched value, in which NULL finds no partner
 */
record JoinSide(Step step, List<SqlType> types, int width, int keyCount, List<Integer> strict) {
  static JoinSide of(
      Plan plan, List<Expr> keys, List<Integer> strict, @Nullable Expr matched, Steps steps) {
    List<Expr> more = matched == null ? keys : Plan.concat(keys, List.of(matched));
    return new JoinSide(
        steps.extending(plan, more),
        Plan.concat(Field.types(plan.fields()), Exprs.types(more)),
        plan.width(),
        keys.size(),
        matched == null ? strict : Plan.concat(strict, List.of(keys.size())));
  }

  List<SqlType> keyTypes() {
    return types.subList(width, width + keyCount);
  }

  Batch columns(Batch batch) {
    return batch.project(0, width);
  }

  Batch keys(Batch batch) {
    return batch.project(width, batch.width());
  }

  Batch matched(Batch batch) {
    return batch.project(width + keyCount, batch.width());
  }

  /** Rows in which every column is NULL. */
  Batch nulls(int rows) {
    return new Batch(
        rows,
        types.stream()
            .limit(width)
            .map(type -> Values.repeat(type, null, rows))
            .toArray(Column[]::new));
  }
}
