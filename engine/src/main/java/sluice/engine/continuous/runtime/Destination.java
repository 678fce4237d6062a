package sluice.engine.continuous.runtime;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.type.Field;

/**
 * A relation that a query writes. It puts the rows from all the clauses that share it in the order
 * of their events.
 */
final class Destination {
  /**
   * Beyond this, rows go to the host before the batch ends, so that a large firing needs little
   * memory.
   */
  private static final long MOST_BYTES = 2L * Batch.BYTES;

  private final Host host;
  private final long relation;
  private final List<Outlet> timed = new ArrayList<>();
  private final List<Chunk> pieces = new ArrayList<>();
  private int outlets;
  private boolean updates;
  private boolean allFresh = true;
  private long bytes;

  /** The position of the last row that the host has had of this batch. */
  private int previous = -1;

  private long watermark = Timeline.NO_WATERMARK;

  Destination(Host host, long relation) {
    this.host = host;
    this.relation = relation;
  }

  /**
   * Takes on a writer. The relation's watermark is held back to that of one that passes its own.
   */
  void join(Outlet outlet, boolean passesWatermark) {
    outlets++;
    if (passesWatermark) {
      timed.add(outlet);
    }
  }

  /** Rows that are {@code fresh} come straight from the input, and keep their partitions' marks. */
  void add(Chunk rows, boolean versions, boolean fresh) {
    allFresh &= fresh;
    updates = versions;
    // The rows that these were made from may be far larger, and are not needed any more.
    pieces.add(Chunk.of(rows.rows(), rows.positions(), rows.retractions(), rows.origin()));
    bytes += rows.rows().bytes();
    // Each clause takes one piece of an input's batch, and those must be merged.
    if (bytes > MOST_BYTES && pieces.size() > outlets) {
      flush(watermarkAt(rows.position(rows.size() - 1)));
    }
  }

  void finish() {
    long closing = watermarkAt(Integer.MAX_VALUE);
    if (!pieces.isEmpty()) {
      flush(closing);
    } else if (closing > watermark) {
      Relation target = host.relation(relation);
      host.write(
          target,
          new Changes(
              new BatchBuilder(Field.types(target.fields())).build(), null, new long[0], closing),
          false);
      watermark = closing;
    }
    previous = -1;
  }

  private void flush(long closing) {
    List<Chunk> ordered = inOrder() ? pieces : List.of(merged());

    for (int i = 0; i < ordered.size(); i++) {
      Chunk piece = ordered.get(i);
      long after = i == ordered.size() - 1 ? closing : watermarkAt(ordered.get(i + 1).position(0));
      host.write(
          host.relation(relation),
          new Changes(piece.rows(), flags(piece), marks(piece), partitionMarks(piece), after),
          updates);
      previous = piece.position(piece.size() - 1);
    }
    watermark = closing;
    pieces.clear();
    allFresh = true;
    bytes = 0;
  }

  private boolean inOrder() {
    return IntStream.range(1, pieces.size())
        .allMatch(
            i ->
                pieces.get(i - 1).position(pieces.get(i - 1).size() - 1)
                    <= pieces.get(i).position(0));
  }

  /** Merges by position. Only clauses share a relation, and they never retract. */
  private Chunk merged() {
    Batch all = Batch.concat(pieces.stream().map(Chunk::rows).toList());
    long[] order = new long[all.size()];
    int at = 0;
    for (Chunk piece : pieces) {
      for (int row = 0; row < piece.size(); row++, at++) {
        order[at] = (long) piece.position(row) << 32 | at;
      }
    }
    Arrays.sort(order);
    int[] rows = Arrays.stream(order).mapToInt(entry -> (int) entry).toArray();
    int[] positions = Arrays.stream(order).mapToInt(entry -> (int) (entry >>> 32)).toArray();
    return Chunk.of(all.gather(rows, rows.length), positions, null, pieces.get(0).origin());
  }

  private byte @Nullable [] flags(Chunk piece) {
    if (!updates) {
      return null;
    }
    byte[] flags = new byte[piece.size()];
    for (int row = 0; row < flags.length; row++) {
      boolean continues = piece.position(row) == (row == 0 ? previous : piece.position(row - 1));
      flags[row] =
          (byte)
              ((piece.retracts(row) ? Changes.RETRACTS : 0) | (continues ? Changes.CONTINUES : 0));
    }
    return flags;
  }

  private long @Nullable [] marks(Chunk piece) {
    if (timed.isEmpty()) {
      return null;
    }
    long[] marks = new long[piece.size()];
    Arrays.fill(marks, Long.MAX_VALUE);
    for (Outlet outlet : timed) {
      Timeline time = outlet.time();
      for (int row = 0; row < marks.length; row++) {
        marks[row] = Math.min(marks[row], time.at(piece.position(row)));
      }
    }
    return marks;
  }

  private long @Nullable [] partitionMarks(Chunk piece) {
    if (!allFresh
        || timed.isEmpty()
        || !timed.stream().allMatch(outlet -> outlet.time().hasPartitionMarks())) {
      return null;
    }
    Timeline time = timed.get(0).time();
    long[] marks = new long[piece.size()];
    for (int row = 0; row < marks.length; row++) {
      int position = piece.position(row);
      long judging = time.judging(position);
      marks[row] = judging > time.at(position) ? judging : Timeline.NO_WATERMARK;
    }
    return marks;
  }

  private long watermarkAt(int position) {
    return timed.stream()
        .mapToLong(outlet -> outlet.time().at(position))
        .min()
        .orElse(Timeline.NO_WATERMARK);
  }
}
