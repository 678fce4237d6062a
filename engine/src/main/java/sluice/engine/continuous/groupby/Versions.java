package sluice.engine.continuous.groupby;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.Exits;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.Selection;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.type.Field;

/**
 * The versions of an aggregate's groups on their way out. A version is computed once, although it
 * goes out twice: as it is made, and as it is retracted. Unless a clause judges each version, one
 * that equals the version before it is left out.
 */
final class Versions {
  private final Exits exits;
  private final Operator next;
  private final Origin origin;
  private final int keys;
  private final BatchBuilder made;
  private final Map<Integer, SqlException> errors = new HashMap<>();
  private final boolean skipsRepeats;

  /**
   * For each row that goes out: its version, its position, and which row retracts the version that
   * it replaces, or -1.
   */
  private int[] order = new int[16];

  private int[] positions = new int[16];
  private int[] replaced = new int[16];
  private BitSet retractions = new BitSet();
  private int size;

  /** How many versions were made before those in hand. */
  private long first;

  /** A group, and what is known of it during a batch. */
  static final class Group {
    final Groups window;
    final int id;

    /** Whether the change in hand has touched it, and if so whether it had rows before. */
    boolean touched;

    boolean wasPresent;

    /** While versions are merged, the last event that touched it. */
    int position;

    private long version = -1;
    private int retraction = -1;

    Group(Groups window, int id) {
      this.window = window;
      this.id = id;
    }

    boolean isPresent() {
      return window.rows(id) > 0;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Group group && window == group.window && id == group.id;
    }

    @Override
    public int hashCode() {
      return window.hashCode() + id;
    }
  }

  Versions(OperatorContext context, List<Field> fields, int keys, Operator next) {
    exits = context.exits();
    this.next = next;
    this.keys = keys;
    origin = Origin.result(fields);
    skipsRepeats = context.plan().results().isEmpty() && context.plan().errors().isEmpty();
    made = new BatchBuilder(Field.types(fields));
  }

  /** Computes a group's version as it stands, for a retraction that comes before the next flush. */
  void remember(Group group) {
    group.version = first + made.size();
    group.window.appendKey(group.id, made);
    SqlException error = group.window.appendResults(group.id, made, keys);
    if (error != null) {
      errors.put(made.size(), error);
    }
    made.endRow();
  }

  /** Takes a row as a group's last version, for a retraction that comes before the next flush. */
  void recall(Group group, Batch row) {
    group.version = first + made.size();
    made.copy(row, 0, 0);
    made.endRow();
  }

  /** Emits a group as it stands, or retracts it as it was last computed. */
  void emit(Group group, int position, boolean retracts) {
    if (!retracts || group.version < first) {
      remember(group);
    }
    if (size == order.length) {
      order = Arrays.copyOf(order, size * 2);
      positions = Arrays.copyOf(positions, size * 2);
      replaced = Arrays.copyOf(replaced, size * 2);
    }
    order[size] = (int) (group.version - first);
    positions[size] = position;
    replaced[size] = retracts ? -1 : group.retraction;
    group.retraction = retracts ? size : -1;
    if (retracts) {
      retractions.set(size);
    }
    size++;
  }

  /** Says that the change in hand is done with a group. */
  void leave(Group group) {
    group.retraction = -1;
  }

  /** Ends a change, all of whose versions must be in hand together. */
  void endChange() {
    if (size >= Batch.ROWS || made.isFull()) {
      flush();
    }
  }

  void flush() {
    if (size == 0 && made.size() == 0) {
      return;
    }
    first += made.size();
    Batch versions = made.build();
    if (skipsRepeats) {
      dropRepeats(versions);
    }
    Chunk chunk =
        Chunk.of(
            versions.gather(order, size),
            Arrays.copyOf(positions, size),
            retractions.isEmpty() ? null : retractions,
            origin);
    List<Failure> failures = new ArrayList<>();
    for (int row = 0; !errors.isEmpty() && row < size; row++) {
      SqlException error = errors.get(order[row]);
      if (error != null) {
        failures.add(new Failure(row, error));
      }
    }
    errors.clear();
    retractions = new BitSet();
    size = 0;
    next.accept(chunk.select(Selection.all(chunk.size()).minus(exits.fail(chunk, failures))));
  }

  private void dropRepeats(Batch versions) {
    BitSet dropped = new BitSet();
    for (int row = 0; row < size; row++) {
      int before = replaced[row];
      if (before >= 0
          && versions.sameRows(order[before], order[row])
          && !errors.containsKey(order[before])
          && !errors.containsKey(order[row])) {
        dropped.set(before);
        dropped.set(row);
      }
    }
    if (dropped.isEmpty()) {
      return;
    }
    int kept = 0;
    for (int row = dropped.nextClearBit(0);
        row < size;
        row = dropped.nextClearBit(row + 1), kept++) {
      order[kept] = order[row];
      positions[kept] = positions[row];
      retractions.set(kept, retractions.get(row));
    }
    retractions.clear(kept, size);
    size = kept;
  }
}
