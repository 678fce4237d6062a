package sluice.engine.plain;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.Lists;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.column.Values;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * One input of a join. Its step gives the input's columns, then the keys, and for an as-of join the
 * value that is matched.
 *
 * @param strict the keys, and the matched value, in which NULL finds no partner
 */
record JoinSide(Step step, List<SqlType> types, int width, int keyCount, List<Integer> strict) {
  static JoinSide of(
      Plan plan, List<Expr> keys, List<Integer> strict, @Nullable Expr matched, Steps steps) {
    List<Expr> more = matched == null ? keys : Lists.concat(keys, List.of(matched));
    return new JoinSide(
        steps.extending(plan, more),
        Lists.concat(Field.types(plan.fields()), Exprs.types(more)),
        plan.width(),
        keys.size(),
        matched == null ? strict : Lists.concat(strict, List.of(keys.size())));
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
