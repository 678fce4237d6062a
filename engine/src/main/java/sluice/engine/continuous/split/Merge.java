package sluice.engine.continuous.split;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.type.Field;

/** Merges the chunks of several sources, each in order of position, into one run of chunks. */
final class Merge {
  private final Node node;
  private final List<Field> fields;
  private final Consumer<Chunk> next;
  private final IntArrayList positions = new IntArrayList();
  private final IntArrayList sourceRows = new IntArrayList();
  private final BitSet retractions = new BitSet();
  private @Nullable Pending pending;

  /** The rows taken so far, which have the origin of a chunk. */
  private record Pending(Chunk like, BatchBuilder rows) {}

  /** A source's next row. */
  private final class Head implements Comparable<Head> {
    final Supplier<@Nullable Chunk> source;
    final int number;
    Chunk chunk;
    int row;

    Head(Supplier<@Nullable Chunk> source, int number, Chunk first) {
      this.source = source;
      this.number = number;
      chunk = first;
    }

    boolean skip(int rows) {
      row += rows;
      if (row < chunk.size()) {
        return true;
      }
      Chunk following = source.get();
      chunk = following == null ? chunk : following;
      row = 0;
      return following != null;
    }

    /** One event may fire several windows, which go in order of their ends. */
    long windowEnd() {
      return firesWindows() ? chunk.rows().longs(chunk.rows().width() - 1).get(row) : 0;
    }

    @Override
    public int compareTo(Head other) {
      int order = Integer.compare(chunk.position(row), other.chunk.position(other.row));
      order = order != 0 ? order : Long.compare(windowEnd(), other.windowEnd());
      return order != 0 ? order : Integer.compare(number, other.number);
    }
  }

  /** The chunks are made by the operator of a node, and have these fields. */
  Merge(Node node, List<Field> fields, Consumer<Chunk> next) {
    this.node = node;
    this.fields = fields;
    this.next = next;
  }

  /** Hands on every row. A source gives no empty chunk, and null at its end. */
  void run(List<Supplier<@Nullable Chunk>> sources) {
    PriorityQueue<Head> heads = new PriorityQueue<>();
    for (int number = 0; number < sources.size(); number++) {
      Chunk first = sources.get(number).get();
      if (first != null) {
        heads.add(new Head(sources.get(number), number, first));
      }
    }
    for (Head head = heads.poll(); head != null; head = heads.poll()) {
      // A chunk of a firing holds groups of one window only.
      boolean whole = head.row == 0 && (firesWindows() || heads.isEmpty());
      if (whole) {
        flush();
        next.accept(head.chunk);
      } else {
        take(head.chunk, head.row);
      }
      if (head.skip(whole ? head.chunk.size() : 1)) {
        heads.add(head);
      }
    }
    flush();
  }

  private void take(Chunk chunk, int row) {
    if (pending != null && (pending.rows.isFull() || !fits(pending.like, chunk))) {
      flush();
    }
    if (pending == null) {
      pending = new Pending(chunk, new BatchBuilder(Field.types(fields)));
    }
    retractions.set(positions.size(), chunk.retracts(row));
    positions.add(chunk.position(row));
    sourceRows.add(chunk.sourceRows()[row]);
    pending.rows.copy(chunk.rows(), row, 0);
    pending.rows.endRow();
  }

  private boolean fits(Chunk one, Chunk other) {
    return one.origin().code() == other.origin().code()
        && (!passesRows() || one.sources() == other.sources());
  }

  private void flush() {
    Pending taken = pending;
    if (taken == null) {
      return;
    }
    Batch rows = taken.rows.build();
    BitSet retracted = retractions.isEmpty() ? null : (BitSet) retractions.clone();
    Origin origin = taken.like.origin();
    Chunk chunk =
        passesRows()
            ? new Chunk(
                rows,
                positions.toIntArray(),
                retracted,
                origin,
                taken.like.sources(),
                sourceRows.toIntArray())
            : Chunk.of(rows, positions.toIntArray(), retracted, origin);
    pending = null;
    positions.clear();
    sourceRows.clear();
    retractions.clear();
    next.accept(chunk);
  }

  /** Whether the operator hands on the rows that it gets. Any other's are their own sources. */
  private boolean passesRows() {
    return node instanceof Node.Deduplicate;
  }

  private boolean firesWindows() {
    return node instanceof Node.WindowAggregate;
  }
}
