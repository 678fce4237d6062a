package sluice.engine.continuous.window;

import java.util.BitSet;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.grid.WindowGrid;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.plan.WindowSpec;

/** Hands rows on unchanged, under a watermark that holds for the starts of their windows. */
public final class WindowStarts extends Stage {
  private final WindowGrid grid;

  public WindowStarts(WindowSpec spec, Operator next) {
    super(next);
    grid = new WindowGrid(spec);
  }

  @Override
  protected Timeline outputTime(Timeline input) {
    return input.heldBack(grid::earliestOpenStart);
  }

  @Override
  public void accept(Chunk chunk) {
    next.accept(chunk);
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return next.rehearse(rows);
  }
}
