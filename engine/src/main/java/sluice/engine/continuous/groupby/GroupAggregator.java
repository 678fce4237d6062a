package sluice.engine.continuous.groupby;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.engine.continuous.runtime.Stage;
import sluice.engine.continuous.state.SpillPoint;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.RowCodec;

/**
 * Aggregates with a result that updates: each change of the input retracts a group's row and makes
 * a new version. With a window, a group may stay silent until the window fires, and is freed once
 * the window can take no more rows.
 */
public final class GroupAggregator extends Stage {
  /** The end of the one window of an aggregate that has none. */
  private static final long ENDLESS = Long.MAX_VALUE;

  /**
   * A change, or a batch whose versions are merged, ends early once it has touched this many groups
   * or rows of this many bytes. Both depend on the rows alone, so every run makes the same
   * versions.
   */
  private static final int MOST_TOUCHED = 16 * Batch.ROWS;

  private static final long MOST_TOUCHED_BYTES = 2L * Batch.BYTES;

  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Exits exits;
  private final Node.GroupAggregate node;
  private final Node.@Nullable Closing closing;
  private final Partitioner partitioner;
  private final OpenWindows windows;
  private final SpillPoint spillPoint;
  private final Versions out;
  private final @Nullable DeferredVersions deferred;

  /** The groups that this batch has met, and those that the change in hand has touched. */
  private final Map<Versions.Group, Versions.Group> met = new HashMap<>();

  private final List<Versions.Group> touched = new ArrayList<>();

  /** While versions are merged: the touched groups, by their ids. */
  private final Int2ObjectMap<Versions.Group> merged = new Int2ObjectOpenHashMap<>();

  private long touchedBytes;
  private int position;
  private long fired = Timeline.NO_WATERMARK;
  private boolean started;

  public GroupAggregator(OperatorContext context, Node.GroupAggregate node, Operator next) {
    super(next);
    batch = context.batch();
    ledger = context.ledger();
    exits = context.exits();
    this.node = node;
    closing = node.closing();
    partitioner = Partitioner.forAggregates(context, node.keys(), node.calls());
    boolean incremental = closing == null || closing.early() || closing.lateness() > 0;
    GroupShape shape =
        GroupShape.of(context, node.keys(), node.calls(), node.retractable(), incremental);
    windows = context.states().keep(new OpenWindows(shape, context.states().newState(false), 0));
    spillPoint = context.states().spillPoint(windows);
    out = new Versions(context, node.fields(), node.keys().size(), next);
    // An OF RESULT clause judges the version that each row makes.
    deferred =
        shape.overflow() == null || !context.plan().results().isEmpty()
            ? null
            : new DeferredVersions(shape.overflow(), node, windows, out);
    if (deferred != null) {
      context.deadlines().addEndOfCommit(deferred::isWaiting);
    }
    context
        .deadlines()
        .addEventTime(() -> Objects.requireNonNullElse(windows.byEnd().higherKey(fired), ENDLESS));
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
      out.emit(new Versions.Group(all, 0), position, false);
    }
  }

  @Override
  public void accept(Chunk chunk) {
    partitioner.run(chunk, this::take);
  }

  private void take(Partitioner.Keyed keyed) {
    Chunk chunk = keyed.chunk();
    ledger.absorb(chunk);
    int[] ids = new int[chunk.size()];
    for (int row = 0; row < ids.length; ) {
      boolean merging = isMerging();
      if (merging && isTouchedFull()) {
        endMerged();
      } else if (!merging && (isTouchedFull() || chunk.position(row) != position)) {
        endChange();
      }
      if (touched.isEmpty()) {
        freeMemory();
      }
      if (closing == null) {
        windows.open(ENDLESS).assign(keyed.values(), row, ids.length, ids);
      }
      row = merging ? merge(keyed, ids, row) : makeVersions(keyed, ids, row);
    }
  }

  private boolean isTouchedFull() {
    return touched.size() >= MOST_TOUCHED || touchedBytes >= MOST_TOUCHED_BYTES;
  }

  /**
   * No group is touched, so only {@link #met} and {@link #merged} refer to the groups in memory.
   */
  private void freeMemory() {
    boolean spills = spillPoint.isDue();
    if (spills || met.size() >= MOST_TOUCHED) {
      met.clear();
    }
    if (spills) {
      merged.clear();
      spillPoint.spill();
    }
  }

  /** Takes rows from one on, until a change has touched too much. Returns the next row. */
  private int makeVersions(Partitioner.Keyed keyed, int[] ids, int from) {
    Chunk chunk = keyed.chunk();
    for (int row = from; row < ids.length; row++) {
      if (chunk.position(row) != position) {
        endChange();
        fire(time.at(chunk.position(row)));
        position = chunk.position(row);
      } else if (isTouchedFull()) {
        return row;
      }
      long end = closing == null ? ENDLESS : chunk.rows().longs(closing.end()).get(row);
      Groups window = windows.open(end);
      if (closing != null) {
        window.assign(keyed.values(), row, row + 1, ids);
      }
      if (closing == null || closing.early() || end <= fired) {
        Versions.Group group =
            met.computeIfAbsent(new Versions.Group(window, ids[row]), same -> same);
        if (!group.touched && !defers(end, group, keyed, row)) {
          touchedBytes += RowCodec.roomFor(keyed.values(), row);
          touch(group);
        }
      }
      change(window, ids[row], keyed, row);
    }
    return ids.length;
  }

  private boolean defers(long end, Versions.Group group, Partitioner.Keyed keyed, int row) {
    return deferred != null && deferred.defers(end, group, keyed, row);
  }

  private boolean isMerging() {
    return batch.purpose() == CurrentBatch.Purpose.MERGED_EVENTS && node.mergesVersions();
  }

  /** As {@link #makeVersions}, without making a version for each row. */
  private int merge(Partitioner.Keyed keyed, int[] ids, int from) {
    Chunk chunk = keyed.chunk();
    Groups all = windows.open(ENDLESS);
    int to = from;
    for (int row = from; row < ids.length && !isTouchedFull(); to = ++row) {
      Versions.Group group = merged.get(ids[row]);
      if (group == null) {
        group = new Versions.Group(all, ids[row]);
        merged.put(ids[row], group);
        touchedBytes += RowCodec.roomFor(keyed.values(), row);
        group.wasPresent = group.isPresent();
        if (!defers(ENDLESS, group, keyed, row)) {
          touched.add(group);
          if (group.wasPresent) {
            out.remember(group);
          }
        }
        if (!group.wasPresent) {
          all.spell(ids[row], keyed.values(), row);
        }
      }
      group.position = chunk.position(row);
    }
    if (chunk.retractions() == null) {
      all.add(keyed.values(), ids, from, to);
    } else {
      for (int row = from; row < to; row++) {
        change(all, ids[row], keyed, row);
      }
    }
    return to;
  }

  /** Each group changes once, at the last event that touched it. */
  private void endMerged() {
    touched.sort(Comparator.comparingInt(group -> group.position));
    for (Versions.Group group : touched) {
      if (!node.calls().isEmpty() || group.isPresent() != group.wasPresent) {
        if (group.wasPresent) {
          out.emit(group, group.position, true);
        }
        if (group.isPresent()) {
          out.emit(group, group.position, false);
        }
      }
    }
    touched.clear();
    touchedBytes = 0;
    merged.clear();
    out.flush();
  }

  private static void change(Groups window, int group, Partitioner.Keyed keyed, int row) {
    boolean retracts = keyed.chunk().retracts(row);
    if (window.rows(group) == 0) {
      window.spell(group, keyed.values(), row);
    }
    window.accumulate(keyed.values(), row, group, retracts);
    window.count(group, retracts ? -1 : 1);
  }

  private void touch(Versions.Group group) {
    group.touched = true;
    group.wasPresent = group.isPresent();
    touched.add(group);
    if (group.wasPresent && !node.calls().isEmpty()) {
      out.emit(group, position, true);
    }
  }

  /** A group without aggregates has no versions: it only comes and goes. */
  private void endChange() {
    for (int i = 0; i < touched.size(); i++) {
      Versions.Group group = touched.get(i);
      group.touched = false;
      if (node.calls().isEmpty() ? group.isPresent() != group.wasPresent : group.isPresent()) {
        out.emit(group, position, !group.isPresent());
      }
      out.leave(group);
    }
    touched.clear();
    touchedBytes = 0;
    out.endChange();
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
                                exits,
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
      if (deferred != null) {
        long end = windows.byEnd().firstKey();
        deferred.release(end, time.reaching(Timeline.plus(end, closing.lateness())));
      }
      windows.dropFirst();
      met.clear();
    }
  }

  @Override
  protected void drain() {
    if (isMerging()) {
      endMerged();
    }
    endChange();
    fire(time.closing());
    if (deferred != null && batch.endsCommit()) {
      deferred.releaseAll(Math.max(position, time.reaching(Long.MAX_VALUE)));
    }
    out.flush();
    met.clear();
  }

  @Override
  public BitSet rehearse(Batch rows) {
    return partitioner.rehearse(rows);
  }
}
