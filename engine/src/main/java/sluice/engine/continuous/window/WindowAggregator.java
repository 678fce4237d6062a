package sluice.engine.continuous.window;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.Aggregation;
import sluice.engine.continuous.groupby.GroupShape;
import sluice.engine.continuous.groupby.Groups;
import sluice.engine.continuous.groupby.OpenWindows;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Evaluator;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.continuous.state.SpillPoint;
import sluice.engine.grid.WindowGrid;
import sluice.values.Lists;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.column.Selection;
import sluice.values.column.Values;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.SqlType;

/**
 * Aggregates by window, and emits each window once, when it fires. A row is added to one slice,
 * however many windows share it; a window merges its slices.
 */
public final class WindowAggregator extends Stage {
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Exits exits;
  private final Evaluator inputs;
  private final @Nullable WindowGrid grid;
  private final OpenWindows slices;

  /**
   * By the end of each window, the rows that share no slice, because their partition has passed an
   * earlier window that has yet to fire. Null if a row has one window.
   */
  private final @Nullable OpenWindows stragglers;

  private final Origin origin;
  private final Groups scratch;
  private final List<SpillPoint> spillPoints;
  private int[] groups = new int[0];

  /** Windows that end at or before this have fired. */
  private long fired = Timeline.NO_WATERMARK;

  /** The end of the next window that has rows. */
  private long due = WindowGrid.NONE;

  public WindowAggregator(OperatorContext context, Node.WindowAggregate node, Operator next) {
    super(next);
    batch = context.batch();
    ledger = context.ledger();
    exits = context.exits();
    Expr at = Exprs.column(node.input().fields(), node.time());
    inputs =
        new Evaluator(
            context,
            Expr.TRUE,
            Lists.concat(new Aggregation(node.keys(), node.calls()).inputs(), List.of(at)));
    grid = node.spec() == null ? null : new WindowGrid(node.spec());
    GroupShape shape = GroupShape.of(context, node.keys(), node.calls(), false, false);
    CachedState state = context.states().newState(false);
    slices = context.states().keep(new OpenWindows(shape, state, 0));
    stragglers =
        grid == null || grid.isTumbling()
            ? null
            : context.states().keep(new OpenWindows(shape, state, 1));
    scratch = context.states().keep(slices.newScratch());
    spillPoints =
        Stream.of(slices, stragglers)
            .filter(Objects::nonNull)
            .map(context.states()::spillPoint)
            .toList();
    origin = Origin.result(node.fields());
    context.deadlines().addEventTime(() -> due);
  }

  @Override
  public void begin(Timeline batchTime) {
    super.begin(batchTime);
    fired = Math.max(fired, batchTime.opening());
    due = nextDue();
  }

  @Override
  public void accept(Chunk all) {
    inputs.run(
        all,
        result -> {
          spillPoints.forEach(SpillPoint::spillIfDue);
          add(withoutStragglers(all.select(result.passed(), result.output())));
        });
  }

  private void add(Chunk chunk) {
    Batch rows = chunk.rows();
    long[] times = rows.longs(rows.width() - 1).values();
    int[] positions = chunk.positions();
    if (groups.length < rows.size()) {
      groups = new int[rows.size()];
    }
    int added = 0;
    int from = 0;
    while (from < rows.size()) {
      fire(time.at(positions[from]));
      long start = grid == null ? times[from] : grid.sliceStart(times[from]);
      long end = grid == null ? times[from] : grid.sliceEnd(times[from]);
      long last = grid == null ? end : end - 1;
      long firstWindow = windowAfter(end, fired);
      due = Math.min(due, firstWindow);
      int to = from + 1;
      while (to < rows.size()
          && times[to] >= start
          && times[to] <= last
          && time.at(positions[to]) < due) {
        to++;
      }
      if (firstWindow != WindowGrid.NONE) {
        Groups slice = slices.open(end);
        slice.assign(rows, from, to, groups);
        slice.add(rows, groups, from, to);
        added += to - from;
      }
      from = to;
    }
    ledger.hold(chunk.origin().code(), added);
    ledger.filter(chunk.origin(), rows.size() - added);
  }

  @Override
  protected void drain() {
    fire(time.closing());
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return inputs.rehearse(rows);
  }

  /** Adds each straggler to the windows that it was on time for, and returns the other rows. */
  private Chunk withoutStragglers(Chunk chunk) {
    OpenWindows windows = stragglers;
    WindowGrid ends = grid;
    if (windows == null || ends == null || !batch.hasPartitionMarks()) {
      return chunk;
    }
    Batch rows = chunk.rows();
    long[] times = rows.longs(rows.width() - 1).values();
    Selection found =
        Selection.all(rows.size())
            .filter(
                row -> {
                  long met = batch.watermarkFor(chunk, row, time);
                  return met > time.at(chunk.position(row))
                      && ends.firstEnd(times[row]) <= met
                      && ends.lastEnd(times[row]) > met;
                });
    int[] assigned = new int[rows.size()];
    for (int i = 0; i < found.size(); i++) {
      int row = found.get(i);
      for (long end = ends.nextEnd(times[row], batch.watermarkFor(chunk, row, time));
          end != WindowGrid.NONE;
          end = ends.nextEnd(times[row], end)) {
        Groups window = windows.open(end);
        window.assign(rows, row, row + 1, assigned);
        window.add(rows, assigned, row, row + 1);
        due = Math.min(due, end);
      }
    }
    ledger.hold(chunk.origin().code(), found.size());
    return chunk.select(Selection.all(rows.size()).minus(found));
  }

  private void fire(long watermark) {
    while (due != WindowGrid.NONE && due <= watermark) {
      long end = due;
      int position = time.reaching(end);
      List<Groups> parts = new ArrayList<>(slices.byEnd().headMap(end, true).values());
      if (stragglers != null) {
        parts.addAll(stragglers.byEnd().headMap(end, true).values());
      }
      scratch.merge(
          parts,
          merged ->
              OpenWindows.emitAll(
                  exits, merged, position, origin, rows -> withBounds(rows, end), next));
      fired = end;
      if (stragglers != null && stragglers.byEnd().containsKey(end)) {
        stragglers.dropFirst();
      }
      while (!slices.byEnd().isEmpty()
          && windowAfter(slices.byEnd().firstKey(), end) == WindowGrid.NONE) {
        slices.dropFirst();
      }
      due = nextDue();
    }
    fired = Math.max(fired, watermark);
  }

  private long nextDue() {
    long end =
        slices.byEnd().isEmpty() ? WindowGrid.NONE : windowAfter(slices.byEnd().firstKey(), fired);
    return stragglers == null || stragglers.byEnd().isEmpty()
        ? end
        : Math.min(end, stragglers.byEnd().firstKey());
  }

  /**
   * The end of a slice's first window that ends later than a time. A slice in a gap between windows
   * has none.
   */
  private long windowAfter(long sliceEnd, long after) {
    if (grid == null) {
      return sliceEnd > after ? sliceEnd : WindowGrid.NONE;
    }
    return grid.nextEnd(sliceEnd - 1, after);
  }

  private Batch withBounds(Batch rows, long end) {
    Column ends = Values.repeat(SqlType.TIMESTAMP, end, rows.size());
    return grid == null
        ? rows.with(ends)
        : rows.with(Values.repeat(SqlType.TIMESTAMP, grid.start(end), rows.size()), ends);
  }
}
