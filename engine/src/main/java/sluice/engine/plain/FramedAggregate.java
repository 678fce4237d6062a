package sluice.engine.plain;

import java.util.List;
import java.util.Set;
import sluice.engine.aggregate.Accumulator;
import sluice.engine.aggregate.Aggregation;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.compile.Programs;
import sluice.values.expression.Program;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.OverCall;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * An aggregate over each row's frame. Rows are added as the frame reaches them and removed as it
 * leaves them. A float sum starts again instead, because Postgres rounds each frame's from its
 * start.
 */
final class FramedAggregate implements OverFunction {
  private final SqlType type;
  private final Aggregation aggregation;
  private final Program inputs;
  private final boolean removes;

  FramedAggregate(OverCall over) {
    AggregateCall call = over.call();
    type = call.type();
    aggregation = new Aggregation(List.of(), List.of(call));
    inputs = Programs.compile(Expr.TRUE, aggregation.inputs());
    boolean rounds =
        (type.kind() == Kind.REAL || type.kind() == Kind.DOUBLE)
            && !Set.of("min", "max").contains(call.function());
    removes = !rounds && over.start().edge() != OverCall.Edge.UNBOUNDED_PRECEDING;
  }

  @Override
  public Column compute(
      Batch rows, Ordering ordering, Frames frames, Memory.Share share, Scope scope) {
    Batch values = inputs.run(rows, scope).orThrow();
    Accumulator accumulator = aggregation.accumulators(removes)[0];
    accumulator.grow(1);
    // One result for each run of rows with the same frame.
    ColumnBuilder results = ColumnBuilder.of(type, 1);
    int[] resultOfRow = new int[rows.size()];
    long held = share.bytes();
    long resultBytes = 0;
    long lastBytes = 0;
    int from = 0;
    int to = 0;
    for (int row = 0; row < rows.size(); row++) {
      int start = frames.start(row);
      int end = Math.max(start, frames.end(row));
      if (row == 0 || start != from || end != to) {
        scope.checkCancelled();
        if (start < from || end < to || start >= to || (start > from && !removes)) {
          accumulator.clear(0);
          from = start;
          to = start;
        }
        for (; from < start; from++) {
          accumulator.remove(values, from, 0);
        }
        for (; to < end; to++) {
          accumulator.add(values, to, 0);
        }
        long before = results.bytes();
        accumulator.result(0, results);
        lastBytes = results.bytes() - before;
      }
      resultOfRow[row] = results.size() - 1;
      resultBytes += lastBytes;
      share.resize(held + accumulator.bytes() + results.bytes() + resultBytes);
    }
    share.resize(held);
    return results.build().gather(resultOfRow, resultOfRow.length);
  }
}
