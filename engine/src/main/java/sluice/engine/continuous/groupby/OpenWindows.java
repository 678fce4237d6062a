package sluice.engine.continuous.groupby;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.state.Cache;
import sluice.engine.continuous.state.CachedState;
import sluice.values.bytes.Keys;
import sluice.values.column.Batch;
import sluice.values.column.Selection;
import sluice.values.expression.Failure;

/** The groups of each open window or slice, by its end, in one section of an operator's state. */
public final class OpenWindows implements Cache {
  private final int section;

  private final GroupShape shape;
  private final CachedState state;
  private final TreeMap<Long, Groups> byEnd = new TreeMap<>();

  /** The windows used in this step, with their size when {@link #settled} last took them in. */
  private final Map<Groups, Long> used = new IdentityHashMap<>();

  private long settled;

  /** A closed window's tables, which the next window takes over at their full size. */
  private @Nullable Groups spare;

  private @Nullable Groups recent;
  private long recentEnd;

  public OpenWindows(GroupShape shape, CachedState state, int section) {
    this.section = section;
    this.shape = shape;
    this.state = state;
    byte[] from = Keys.in(section).toArray();
    byte[] to = Keys.beyond(from);
    for (var first = state.read(from, to, 1); !first.isEmpty(); first = state.read(from, to, 1)) {
      long end = Keys.numberAt(first.get(0).key(), 1);
      Groups groups = Groups.restore(shape, state, prefix(end));
      byEnd.put(end, groups);
      settled += groups.bytes();
      from = Keys.beyond(prefix(end));
    }
  }

  public NavigableMap<Long, Groups> byEnd() {
    return byEnd;
  }

  /** A window's groups, about to be changed. */
  public Groups open(long end) {
    if (recent != null && recentEnd == end) {
      return recent;
    }
    Groups groups = byEnd.get(end);
    if (groups == null) {
      groups = spare == null ? new Groups(shape, state) : spare;
      spare = null;
      groups.reset(prefix(end));
      byEnd.put(end, groups);
      used.put(groups, 0L);
    }
    used.computeIfAbsent(groups, Groups::bytes);
    recent = groups;
    recentEnd = end;
    return groups;
  }

  /** Frees the earliest window. */
  public void dropFirst() {
    Groups groups = byEnd.pollFirstEntry().getValue();
    Long counted = used.remove(groups);
    settled -= counted == null ? groups.bytes() : counted;
    groups.drop();
    spare = groups;
    recent = null;
  }

  /** Somewhere to merge windows. */
  public Groups newScratch() {
    return new Groups(shape, state);
  }

  /** Emits every group of the merged parts, with a failure for any whose aggregate overflows. */
  public static void emitAll(
      Exits exits,
      Groups groups,
      int position,
      Origin origin,
      UnaryOperator<Batch> complete,
      Operator next) {
    int step =
        (int)
            Math.max(
                1, Math.min(Batch.ROWS, (long) Batch.BYTES * groups.size() / (groups.bytes() + 1)));
    for (int from = 0; from < groups.size(); from += step) {
      List<Failure> failures = new ArrayList<>();
      Chunk chunk =
          Chunk.at(
              position,
              complete.apply(groups.results(from, Math.min(groups.size(), from + step), failures)),
              origin);
      next.accept(chunk.select(Selection.all(chunk.size()).minus(exits.fail(chunk, failures))));
    }
  }

  @Override
  public long bytes() {
    for (Map.Entry<Groups, Long> entry : used.entrySet()) {
      long now = entry.getKey().bytes();
      settled += now - entry.setValue(now);
    }
    return settled + (spare == null ? 0 : spare.bytes());
  }

  @Override
  public void save() {
    bytes();
    used.keySet().forEach(Groups::save);
    used.clear();
    recent = null;
  }

  @Override
  public void evict() {
    byEnd.values().forEach(Groups::evict);
    settled = byEnd.values().stream().mapToLong(Groups::bytes).sum();
    spare = null;
  }

  private byte[] prefix(long end) {
    return Keys.in(section).writeOrdered(end).toArray();
  }
}
