package sluice.engine.continuous.runtime;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.grid.WindowGrid;
import sluice.values.changelog.Timeline;
import sluice.values.column.LongColumn;
import sluice.values.column.Selection;

/** Finds the late rows of an input, by the rule that the query's first use of event time sets. */
public final class LateRows {
  private final int column;
  private final long grace;
  private final @Nullable WindowGrid grid;

  public LateRows(int column, Dataflow.Lateness rule) {
    this.column = column;
    grace = rule.grace();
    grid = rule.windows() == null ? null : new WindowGrid(rule.windows());
  }

  /** The rows that the query can make no use of. */
  Selection whollyLate(Chunk chunk, Selection rows, Timeline time) {
    Selection behind = behind(chunk, rows, time);
    WindowGrid windows = grid;
    if (windows == null) {
      return behind;
    }
    LongColumn column = chunk.rows().longs(this.column);
    long[] times = column.values();
    return behind.filter(
        row -> {
          long end = windows.lastEnd(times[row]);
          return column.isNull(row)
              || end > times[row] && Timeline.plus(end, grace) <= time.judging(chunk.position(row));
        });
  }

  /** Among rows that are not wholly late, those that missed some of their windows. */
  Selection partlyLate(Chunk chunk, Selection rows, Timeline time) {
    WindowGrid windows = grid;
    if (windows == null || windows.isTumbling()) {
      return Selection.NONE;
    }
    long[] times = chunk.rows().longs(column).values();
    return behind(chunk, rows, time)
        .filter(
            row ->
                Timeline.plus(windows.firstEnd(times[row]), grace)
                    <= time.judging(chunk.position(row)));
  }

  private Selection behind(Chunk chunk, Selection rows, Timeline time) {
    LongColumn column = chunk.rows().longs(this.column);
    long[] times = column.values();
    int[] positions = chunk.positions();
    int[] found = new int[16];
    int count = 0;
    for (int i = 0; i < rows.size(); i++) {
      int row = rows.get(i);
      // Only a Java function can leave a time out, and such a row is in time for nothing.
      if (column.isNull(row) || Timeline.plus(times[row], grace) <= time.judging(positions[row])) {
        if (count == found.length) {
          found = Arrays.copyOf(found, count * 4);
        }
        found[count++] = row;
      }
    }
    return new Selection(found, count);
  }
}
