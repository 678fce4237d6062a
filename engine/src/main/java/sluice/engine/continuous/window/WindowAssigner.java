package sluice.engine.continuous.window;

import java.util.BitSet;
import java.util.List;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Emitter;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.grid.WindowGrid;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.LongColumn;
import sluice.values.column.Selection;
import sluice.values.expression.Program;

/** Adds the bounds of each window that is still open for a row. */
public final class WindowAssigner extends Stage {
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Node.Windows node;
  private final WindowGrid grid;
  private final Emitter out;

  public WindowAssigner(OperatorContext context, Node.Windows node, Operator next) {
    super(next);
    batch = context.batch();
    ledger = context.ledger();
    this.node = node;
    grid = new WindowGrid(node.spec());
    out = new Emitter(node.fields(), next::accept);
  }

  @Override
  public void accept(Chunk all) {
    Selection placed = placed(all.rows());
    ledger.filter(all.origin(), all.newRows() - all.newRows(placed));
    Chunk chunk = all.select(placed);
    Chunk inFirstWindow = chunk.withRows(withFirstWindow(chunk.rows()));
    if (grid.isTumbling()) {
      next.accept(inFirstWindow);
      return;
    }
    BitSet failing = next.rehearse(inFirstWindow.rows());
    out.from(Origin.uncounted(chunk.origin().code()));
    for (int row = 0; row < chunk.size(); row++) {
      if (failing.get(row)) {
        // It goes on once, so that it fails once, and as a row of its input.
        out.flush();
        next.accept(inFirstWindow.select(Selection.range(row, row + 1)));
      } else {
        repeat(chunk, row);
      }
    }
  }

  private void repeat(Chunk chunk, int row) {
    ledger.hold(chunk.origin().code(), chunk.retracts(row) ? 0 : 1);
    long at = chunk.rows().longs(node.time()).get(row);
    long closed = Timeline.minus(batch.watermarkFor(chunk, row, time), node.lateness());
    for (long end = grid.nextEnd(at, closed); end != WindowGrid.NONE; end = grid.nextEnd(at, end)) {
      out.row().copy(chunk.rows(), row, 0);
      out.appendLong(chunk.rows().width(), grid.start(end));
      out.appendLong(chunk.rows().width() + 1, end);
      out.emit(chunk.position(row), chunk.retracts(row));
    }
  }

  @Override
  protected void drain() {
    out.flush();
  }

  @Override
  public BitSet rehearse(Batch rows) {
    Selection placed = placed(rows);
    return Operator.rehearse(
        new Program.Result(placed, withFirstWindow(rows.select(placed)), List.of()),
        next::rehearse);
  }

  /**
   * The rows that are in a window: their time is finite, and not in a gap between hopping windows.
   */
  private Selection placed(Batch rows) {
    LongColumn times = rows.longs(node.time());
    return Selection.all(rows.size())
        .filter(
            row -> {
              long at = times.get(row);
              return !times.isNull(row)
                  && at != Long.MIN_VALUE
                  && at != Long.MAX_VALUE
                  && grid.lastEnd(at) > at;
            });
  }

  private Batch withFirstWindow(Batch rows) {
    long[] starts = new long[rows.size()];
    long[] ends = new long[rows.size()];
    for (int row = 0; row < ends.length; row++) {
      ends[row] = grid.firstEnd(rows.longs(node.time()).get(row));
      starts[row] = grid.start(ends[row]);
    }
    return rows.with(
        new LongColumn(starts, starts.length, null), new LongColumn(ends, ends.length, null));
  }
}
