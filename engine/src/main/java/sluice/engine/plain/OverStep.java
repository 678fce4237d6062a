package sluice.engine.plain;

import java.util.List;
import sluice.values.Lists;
import sluice.values.codec.KeyCodec;
import sluice.values.codec.SortedKeys;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Column;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.SortKey;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** Window functions. It sorts the rows by partition and order, and returns them so. */
final class OverStep implements Step {
  private static final int BYTES_PER_ROW = 32;

  private final Plan.Over plan;
  private final Step input;
  private final List<SqlType> types;
  private final List<SortKey> sortKeys;
  private final List<OverFunction> functions;

  OverStep(Plan.Over plan, Steps steps) {
    this.plan = plan;
    sortKeys =
        Lists.concat(
            plan.partition().stream().map(value -> new SortKey(value, false, false)).toList(),
            plan.order());
    List<Expr> keys = sortKeys.stream().map(SortKey::value).toList();
    input = steps.extending(plan.input(), keys);
    types = Lists.concat(Field.types(plan.input().fields()), Exprs.types(keys));
    functions = plan.calls().stream().map(OverFunction::of).toList();
  }

  @Override
  public BatchSource open(Scope scope) {
    return new Blocking(
        input, scope, "a window function", (rows, share) -> run(rows, share, scope));
  }

  private BatchSource run(BatchSource rows, Memory.Share share, Scope scope) {
    int width = plan.input().width();
    Batch all = new HeldBatch(types, share, BYTES_PER_ROW).addAll(rows).build();
    long held = share.bytes();
    SortedKeys keys = SortedKeys.of(KeyCodec.sorting(sortKeys), all.project(width, all.width()));
    share.add(keys.bytes() + all.bytes());
    int[] order = keys.order(scope::checkCancelled);
    all = all.gather(order, order.length);
    SortedKeys partitions =
        SortedKeys.of(new KeyCodec(Exprs.types(plan.partition())), all.project(width, all.width()));
    Ordering ordering =
        new Ordering(
            all.size(),
            row -> partitions.compare(row - 1, row) != 0,
            row -> keys.compare(order[row - 1], order[row]) != 0);
    share.resize(held);
    Batch result = all.project(0, width);
    for (int i = 0; i < functions.size(); i++) {
      Frames frames = new Frames(plan.calls().get(i), ordering, plan.order(), all, scope);
      Column column = functions.get(i).compute(result, ordering, frames, share, scope);
      share.add(column.bytes());
      result = result.with(column);
    }
    return Blocking.rows(result);
  }
}
