package sluice.engine.plain;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sluice.engine.aggregate.Accumulator;
import sluice.engine.aggregate.Aggregation;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.hash.GroupTable;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.SqlType;

/**
 * A hash aggregate. Groups come in the order they were first seen.
 *
 * <p>Where order cannot matter, {@code DISTINCT} is one more hash table, of group and value, that
 * lets only the first row of each reach the accumulator. That takes a fraction of the memory that a
 * set for each group does.
 */
final class Grouping {
  private final List<AggregateCall> calls;
  private final Aggregation aggregation;
  private final GroupTable table;
  private final Accumulator[] accumulators;
  private final Map<Integer, GroupTable> seenByCall = new HashMap<>();

  private Grouping(Plan.Aggregate plan, Aggregation aggregation) {
    this.aggregation = aggregation;
    calls = plan.calls();
    table = new GroupTable(Exprs.types(plan.keys()));
    accumulators = aggregation.accumulators(false);
    for (int c = 0; c < calls.size(); c++) {
      if (hashesDistinct(calls.get(c))) {
        seenByCall.put(
            c, new GroupTable(List.of(SqlType.BIGINT, calls.get(c).arguments().get(0).type())));
      }
    }
    if (plan.keys().isEmpty()) {
      assign(new Batch(1), new int[1]);
    }
  }

  static Step step(Plan.Aggregate plan, Steps steps) {
    Aggregation aggregation =
        new Aggregation(plan.keys(), plan.calls().stream().map(Grouping::accumulated).toList());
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

  private static boolean hashesDistinct(AggregateCall call) {
    return call.distinct()
        && switch (call.function()) {
          case "count" -> true;
          case "sum", "avg" -> KeyCodec.isExact(call.arguments().get(0).type());
          default -> false;
        };
  }

  /** The part of a call that is left to its accumulator. */
  private static AggregateCall accumulated(AggregateCall call) {
    return hashesDistinct(call)
        ? new AggregateCall(
            call.function(), call.arguments(), false, call.filter(), List.of(), call.type())
        : call;
  }

  private BatchSource run(BatchSource input, Memory.Share share) {
    int[] groups = new int[0];
    for (Batch batch = input.next(); batch != null; batch = input.next()) {
      if (groups.length < batch.size()) {
        groups = new int[batch.size()];
      }
      assign(batch, groups);
      long bytes = table.bytes();
      for (int c = 0; c < accumulators.length; c++) {
        GroupTable seen = seenByCall.get(c);
        if (seen == null) {
          accumulators[c].add(batch, groups, 0, batch.size());
        } else {
          addUnseen(batch, groups, c, seen);
          bytes += seen.bytes();
        }
        bytes += accumulators[c].bytes();
      }
      share.resize(bytes);
    }
    return Blocking.runs(
        table.size(),
        HeldBatch.rowsPerBatch(share.bytes() / Math.max(1, table.size())),
        this::results);
  }

  private void assign(Batch batch, int[] groups) {
    table.assign(batch, 0, batch.size(), groups);
    for (Accumulator accumulator : accumulators) {
      accumulator.grow(table.size());
    }
  }

  private void addUnseen(Batch batch, int[] groups, int call, GroupTable seen) {
    int size = batch.size();
    Column numbers =
        new LongColumn(Arrays.stream(groups, 0, size).asLongStream().toArray(), size, null);
    int[] pairs = new int[size];
    int next = seen.size();
    seen.assign(new Batch(size, numbers, batch.column(aggregation.gate(call))), 0, size, pairs);
    for (int row = 0; row < size; row++) {
      if (pairs[row] == next) {
        next++;
        accumulators[call].add(batch, row, groups[row]);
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
