package sluice.engine.select;

import java.util.Arrays;
import java.util.List;
import sluice.engine.aggregate.Accumulator;
import sluice.engine.aggregate.Aggregation;
import sluice.engine.aggregate.GroupTable;
import sluice.engine.column.Batch;
import sluice.engine.column.BatchSource;
import sluice.engine.column.Column;
import sluice.engine.column.ColumnBuilder;
import sluice.engine.expression.Exprs;
import sluice.engine.plan.AggregateCall;
import sluice.engine.plan.Plan;

/** A hash aggregate. Groups come in the order they were first seen. */
final class Grouping {
  private final List<AggregateCall> calls;
  private final GroupTable table;
  private final Accumulator[] accumulators;

  private Grouping(Plan.Aggregate plan, Aggregation aggregation) {
    calls = plan.calls();
    table = new GroupTable(Exprs.types(plan.keys()));
    accumulators = aggregation.accumulators(false);
    if (plan.keys().isEmpty()) {
      add(new Batch(1), new int[1], 0);
    }
  }

  static Step step(Plan.Aggregate plan, Steps steps) {
    Aggregation aggregation = new Aggregation(plan.keys(), plan.calls());
    Step input = steps.evaluating(plan.input(), aggregation.inputs());
    if (plan.calls().isEmpty() && !plan.keys().isEmpty()) {
      return scope -> new Distinct(input.open(scope), Exprs.types(plan.keys()), scope);
    }
    return scope ->
        new Blocking(
            input,
            scope,
            "an aggregate",
            (rows, share) -> new Grouping(plan, aggregation).run(rows, share));
  }

  private BatchSource run(BatchSource input, Memory.Share share) {
    int[] groups = new int[0];
    for (Batch batch = input.next(); batch != null; batch = input.next()) {
      if (groups.length < batch.size()) {
        groups = new int[batch.size()];
      }
      add(batch, groups, batch.size());
      share.resize(table.bytes() + Arrays.stream(accumulators).mapToLong(Accumulator::bytes).sum());
    }
    return Blocking.runs(
        table.size(),
        HeldBatch.rowsPerBatch(share.bytes() / Math.max(1, table.size())),
        this::results);
  }

  /** Makes the groups of all the rows, and adds the first {@code counted} rows to theirs. */
  private void add(Batch batch, int[] groups, int counted) {
    table.assign(batch, 0, batch.size(), groups);
    for (Accumulator accumulator : accumulators) {
      accumulator.grow(table.size());
      if (counted > 0) {
        accumulator.add(batch, groups, 0, counted);
      }
    }
  }

  private Batch results(int from, int to) {
    Column[] results = new Column[accumulators.length];
    for (int c = 0; c < results.length; c++) {
      ColumnBuilder column = ColumnBuilder.of(calls.get(c).type(), to - from);
      for (int group = from; group < to; group++) {
        accumulators[c].result(group, column);
      }
      results[c] = column.build();
    }
    return table.keys(from, to).with(results);
  }
}
