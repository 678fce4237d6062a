package sluice.engine.window;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sluice.engine.column.Batch;
import sluice.engine.dataflow.Chunk;
import sluice.engine.dataflow.Emitter;
import sluice.engine.dataflow.Node;
import sluice.engine.dataflow.Operator;
import sluice.engine.dataflow.Origin;
import sluice.engine.dataflow.Partitioner;
import sluice.engine.dataflow.Run;
import sluice.engine.dataflow.Stage;
import sluice.engine.dataflow.Timeline;
import sluice.engine.error.SqlException;
import sluice.engine.state.Groups;

/**
 * Aggregates with a result that updates: each change of the input retracts a group's row and makes
 * a new version. With a window, a group may stay silent until the window fires, and is freed once
 * the window can take no more rows.
 */
public final class GroupAggregator extends Stage {
  /** The end of the one window of an aggregate that has none. */
  private static final long ENDLESS = Long.MAX_VALUE;

  private final Node.GroupAggregate node;
  private final Node.@Nullable Closing closing;
  private final Partitioner partitioner;
  private final OpenWindows windows;
  private final Emitter out;

  /** The groups that the change in hand has touched, and whether each had rows before it. */
  private final Map<Group, Boolean> touched = new LinkedHashMap<>();

  private int position;
  private long fired = Timeline.NO_WATERMARK;
  private boolean started;

  private record Group(Groups window, int id) {}

  public GroupAggregator(Run run, Node.GroupAggregate node, Operator next) {
    super(run, next);
    this.node = node;
    closing = node.closing();
    partitioner = Partitioner.forAggregates(node.keys(), node.calls());
    windows =
        run.keep(
            new OpenWindows(
                Groups.Shape.of(node.keys(), node.calls(), node.retractable()),
                run.newState(false)));
    out = new Emitter(node.fields(), next::accept);
    run.waitsFor(() -> Objects.requireNonNullElse(windows.byEnd().higherKey(fired), ENDLESS));
  }

  @Override
  protected Timeline outputTime(Timeline input) {
    return closing == null ? input : input.behind(closing.lateness());
  }

  @Override
  public void begin(Timeline batchTime) {
    super.begin(batchTime);
    position = 0;
    fired = Math.max(fired, batchTime.opening());
    if (!started && node.keys().isEmpty()) {
      showEmptyResult();
    }
    started = true;
  }

  /**
   * Without keys there is a result even over no rows. One extra row in its count keeps the group
   * alive.
   */
  private void showEmptyResult() {
    Groups all = windows.open(ENDLESS);
    all.assign(new Batch(1), 0, 1, new int[1]);
    if (all.rows(0) == 0) {
      all.count(0, 1);
      emit(new Group(all, 0), false);
    }
  }

  @Override
  public void accept(Chunk all) {
    Partitioner.Keyed keyed = partitioner.apply(run, all);
    Chunk chunk = keyed.chunk();
    run.ledger().absorb(chunk);
    int[] ids = new int[chunk.size()];
    for (int row = 0; row < ids.length; row++) {
      if (chunk.position(row) != position) {
        endChange();
        fire(time.at(chunk.position(row)));
        position = chunk.position(row);
      }
      long end = closing == null ? ENDLESS : chunk.rows().longs(closing.end()).get(row);
      Groups window = windows.open(end);
      window.assign(keyed.values(), row, row + 1, ids);
      if (closing == null || closing.early() || end <= fired) {
        touch(new Group(window, ids[row]));
      }
      if (window.rows(ids[row]) == 0) {
        window.spell(ids[row], keyed.values(), row);
      }
      window.accumulate(keyed.values(), row, ids[row], chunk.retracts(row));
      window.count(ids[row], chunk.retracts(row) ? -1 : 1);
    }
  }

  private void touch(Group group) {
    boolean present = group.window.rows(group.id) > 0;
    if (touched.putIfAbsent(group, present) == null && present && !node.calls().isEmpty()) {
      emit(group, true);
    }
  }

  /** A group without aggregates has no versions: it only comes and goes. */
  private void endChange() {
    touched.forEach(
        (group, wasPresent) -> {
          boolean present = group.window.rows(group.id) > 0;
          if (node.calls().isEmpty() ? present != wasPresent : present) {
            emit(group, !present);
          }
        });
    touched.clear();
  }

  private void emit(Group group, boolean retracts) {
    group.window.appendKey(group.id, out.row());
    SqlException error = group.window.appendResults(group.id, out.row(), node.keys().size());
    if (error == null) {
      out.emit(position, retracts);
    } else {
      out.fail(position, retracts, error, run);
    }
  }

  private void fire(long watermark) {
    if (closing == null || watermark <= fired) {
      return;
    }
    if (!closing.early()) {
      windows
          .byEnd()
          .subMap(fired, false, watermark, true)
          .forEach(
              (end, window) -> {
                out.flush();
                windows
                    .newScratch()
                    .merge(
                        List.of(window),
                        groups ->
                            OpenWindows.emitAll(
                                run,
                                groups,
                                time.reaching(end),
                                Origin.result(node.fields()),
                                rows -> rows,
                                next));
              });
    }
    fired = watermark;
    while (!windows.byEnd().isEmpty()
        && Timeline.plus(windows.byEnd().firstKey(), closing.lateness()) <= watermark) {
      windows.dropFirst();
    }
  }

  @Override
  protected void drain() {
    endChange();
    fire(time.closing());
    out.flush();
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return partitioner.rehearse(run, rows);
  }
}
