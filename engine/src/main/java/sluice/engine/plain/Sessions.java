package sluice.engine.plain;

import java.util.Arrays;
import java.util.List;
import sluice.values.Lists;
import sluice.values.codec.KeyCodec;
import sluice.values.codec.SortedKeys;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.LongColumn;
import sluice.values.hash.GroupTable;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * Gives each row its session, and keeps the rows in order. Rows at most a gap apart share a
 * session, which ends a gap after its last row. A NULL time has none.
 */
final class Sessions {
  private static final int BYTES_PER_ROW = 64;

  private Sessions() {}

  static Step step(Plan.Window plan, Steps steps) {
    Expr timeless = new Expr.Special(Expr.Form.IS_NULL, List.of(plan.time()), SqlType.BOOLEAN);
    Plan timed =
        new Plan.Filter(
            plan.input(), new Expr.Special(Expr.Form.NOT, List.of(timeless), SqlType.BOOLEAN));
    List<Expr> operands = Lists.concat(plan.partition(), List.of(plan.time()));
    Step input = steps.extending(timed, operands);
    List<SqlType> types = Lists.concat(Field.types(timed.fields()), Exprs.types(operands));
    return scope ->
        new Blocking(
            input,
            scope,
            "session windows",
            (rows, share) ->
                assign(
                    plan,
                    new HeldBatch(types, share, BYTES_PER_ROW).addAll(rows).build(),
                    share,
                    scope));
  }

  private static BatchSource assign(Plan.Window plan, Batch all, Memory.Share share, Scope scope) {
    int width = plan.input().width();
    int size = all.size();
    int[] partitions = new int[size];
    GroupTable table = new GroupTable(Exprs.types(plan.partition()));
    table.assign(all.project(width, all.width()), 0, size, partitions);
    share.add(table.bytes());
    LongColumn times = all.longs(all.width() - 1);
    Batch keys =
        new Batch(
            size,
            new LongColumn(Arrays.stream(partitions).asLongStream().toArray(), size, null),
            times);
    int[] order =
        SortedKeys.of(new KeyCodec(List.of(SqlType.BIGINT, SqlType.BIGINT)), keys)
            .order(scope::checkCancelled);
    long gap = plan.spec().size();
    long[] starts = new long[size];
    long[] ends = new long[size];
    int first = 0;
    for (int i = 0; i < size; i++) {
      long end = GridWindows.checked(times.get(order[i])) + gap;
      if (i + 1 == size
          || partitions[order[i + 1]] != partitions[order[i]]
          || times.get(order[i + 1]) > end) {
        for (int member = first; member <= i; member++) {
          starts[order[member]] = times.get(order[first]);
          ends[order[member]] = end;
        }
        first = i + 1;
      }
    }
    return Blocking.rows(
        all.project(0, width)
            .with(new LongColumn(starts, size, null), new LongColumn(ends, size, null)));
  }
}
