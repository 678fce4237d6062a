package sluice.engine.plain;

import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Program;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;

/** The window functions that give a row's place, or a value from a row at some other place. */
final class PlaceFunction implements OverFunction {
  private final AggregateCall call;
  private final Program arguments;

  PlaceFunction(AggregateCall call) {
    this.call = call;
    arguments = Programs.compile(Expr.TRUE, call.arguments());
  }

  @Override
  public Column compute(
      Batch rows, Ordering ordering, Frames frames, Memory.Share share, Scope scope) {
    Batch given = arguments.run(rows, scope).orThrow();
    ColumnBuilder result = ColumnBuilder.of(call.type(), rows.size());
    long held = share.bytes();
    for (int row = 0; row < rows.size(); row++) {
      if (row % Batch.ROWS == 0) {
        scope.checkCancelled();
        share.resize(held + result.bytes());
      }
      switch (call.function()) {
        case "lag", "lead" -> neighbour(given, row, ordering, result);
        case "first_value", "last_value", "nth_value" -> inFrame(given, row, frames, result);
        case "ntile" -> tile(given.longs(0), row, ordering, (LongColumn.Builder) result);
        default -> ((LongColumn.Builder) result).append(rank(row, ordering));
      }
    }
    share.resize(held);
    return result.build();
  }

  private long rank(int row, Ordering ordering) {
    int first = ordering.partitionStart(row);
    double size = ordering.partitionEnd(row) - first;
    return switch (call.function()) {
      case "row_number" -> row - first + 1;
      case "rank" -> ordering.peersStart(row, 0) - first + 1;
      case "dense_rank" -> ordering.peerGroup(row) - ordering.peerGroup(first) + 1;
      case "percent_rank" ->
          Double.doubleToLongBits((ordering.peersStart(row, 0) - first) / Math.max(1, size - 1));
      case "cume_dist" -> Double.doubleToLongBits((ordering.peersStart(row, 1) - first) / size);
      default -> throw new IllegalArgumentException(call.function());
    };
  }

  private static void tile(
      LongColumn counts, int row, Ordering ordering, LongColumn.Builder result) {
    int first = ordering.partitionStart(row);
    if (counts.isNull(first)) {
      result.appendNull();
      return;
    }
    long tiles = counts.get(first);
    if (tiles <= 0) {
      throw new SqlException(
          SqlState.INVALID_ARGUMENT_FOR_NTILE, "argument of ntile must be greater than zero");
    }
    long size = ordering.partitionEnd(row) - first;
    long small = size / tiles;
    long largeTiles = size % tiles;
    long place = row - first;
    result.append(
        1
            + (place < largeTiles * (small + 1)
                ? place / (small + 1)
                : (place - largeTiles) / small));
  }

  private void neighbour(Batch given, int row, Ordering ordering, ColumnBuilder result) {
    if (given.width() > 1 && given.column(1).isNull(row)) {
      result.appendNull();
      return;
    }
    long distance = given.width() > 1 ? given.longs(1).get(row) : 1;
    long other = call.function().equals("lag") ? row - distance : row + distance;
    if (other >= ordering.partitionStart(row) && other < ordering.partitionEnd(row)) {
      result.appendFrom(given.column(0), (int) other);
    } else if (given.width() > 2) {
      result.appendFrom(given.column(2), row);
    } else {
      result.appendNull();
    }
  }

  private void inFrame(Batch given, int row, Frames frames, ColumnBuilder result) {
    if (given.width() > 1 && given.column(1).isNull(row)) {
      result.appendNull();
      return;
    }
    long nth = given.width() > 1 ? given.longs(1).get(row) : 1;
    if (nth <= 0) {
      throw new SqlException(
          SqlState.INVALID_ARGUMENT_FOR_NTH_VALUE,
          "argument of nth_value must be greater than zero");
    }
    int start = frames.start(row);
    int end = frames.end(row);
    long other = call.function().equals("last_value") ? end - 1 : start + nth - 1;
    if (other >= start && other < end) {
      result.appendFrom(given.column(0), (int) other);
    } else {
      result.appendNull();
    }
  }
}
