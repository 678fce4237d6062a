package sluice.engine.plain;

import java.util.List;
import sluice.engine.grid.WindowGrid;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.column.LongColumn;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Plan;

/** Repeats each row for its tumbling, hopping or cumulative windows. A NULL time has none. */
final class GridWindows extends RowByRow {

  private final WindowGrid grid;
  private long time;
  private long end;

  private GridWindows(BatchSource input, Plan.Window plan, WindowGrid grid, Scope scope) {
    super(input, plan.input().width(), List.of(plan.time().type(), plan.time().type()), scope);
    this.grid = grid;
  }

  static Step step(Plan.Window plan, Steps steps) {
    Step input = steps.extending(plan.input(), List.of(plan.time()));
    WindowGrid grid = new WindowGrid(plan.spec());
    return scope -> new GridWindows(input.open(scope), plan, grid, scope);
  }

  static long checked(long time) {
    if (time <= -WindowGrid.FURTHEST || time >= WindowGrid.FURTHEST) {
      throw new SqlException(
              SqlState.DATETIME_FIELD_OVERFLOW, "timestamp out of range for a window")
          .withHint("Leave out infinite times with a WHERE condition.");
    }
    return time;
  }

  @Override
  void start(Batch operands, int row) {
    time = operands.longs(0).get(row);
    end = operands.column(0).isNull(row) ? WindowGrid.NONE : grid.firstEnd(checked(time));
  }

  @Override
  boolean append(BatchBuilder added) {
    if (end == WindowGrid.NONE) {
      return false;
    }
    ((LongColumn.Builder) added.column(0)).append(grid.start(end));
    ((LongColumn.Builder) added.column(1)).append(end);
    added.endRow();
    end = grid.nextEnd(time, end);
    return true;
  }
}
