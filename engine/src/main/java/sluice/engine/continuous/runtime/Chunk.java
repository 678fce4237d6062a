package sluice.engine.continuous.runtime;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Origin;
import sluice.values.column.Batch;
import sluice.values.column.Selection;

/**
 * Rows between two operators, in order of position.
 *
 * @param retractions which rows take back an earlier one; null if none does
 * @param sources the rows as they were at their origin, which is what an {@code error} table shows
 * @param sourceRows for each row, its place in {@code sources}
 */
public record Chunk(
    Batch rows,
    int[] positions,
    @Nullable BitSet retractions,
    Origin origin,
    Batch sources,
    int[] sourceRows) {

  /** Rows that are their own sources. */
  public static Chunk of(Batch rows, int[] positions, @Nullable BitSet retractions, Origin origin) {
    return new Chunk(rows, positions, retractions, origin, rows, Selection.all(rows.size()).rows());
  }

  /** New rows, all caused by one event. */
  public static Chunk at(int position, Batch rows, Origin origin) {
    int[] positions = new int[rows.size()];
    Arrays.fill(positions, position);
    return of(rows, positions, null, origin);
  }

  public int size() {
    return rows.size();
  }

  public int position(int row) {
    return positions[row];
  }

  public boolean retracts(int row) {
    return retractions != null && retractions.get(row);
  }

  /**
   * How many rows are new. Only they are counted and judged; a retraction follows its row in
   * silence.
   */
  public int newRows() {
    return size() - (retractions == null ? 0 : retractions.cardinality());
  }

  public int newRows(Selection among) {
    return retractions == null ? among.size() : among.filter(row -> !retracts(row)).size();
  }

  public Chunk withoutRetractions() {
    return retractions == null ? this : select(Selection.all(size()).filter(row -> !retracts(row)));
  }

  public Chunk select(Selection selection) {
    return selection.size() == size() ? this : select(selection, rows.select(selection));
  }

  /** The selected rows, with other columns. */
  public Chunk select(Selection selection, Batch replacement) {
    if (selection.size() == size()) {
      return withRows(replacement);
    }
    BitSet kept = null;
    if (retractions != null) {
      kept = new BitSet();
      for (int i = 0; i < selection.size(); i++) {
        kept.set(i, retractions.get(selection.get(i)));
      }
    }
    return new Chunk(
        replacement,
        selection.gather(positions),
        kept,
        origin,
        sources,
        selection.gather(sourceRows));
  }

  public Chunk withRows(Batch replacement) {
    return new Chunk(replacement, positions, retractions, origin, sources, sourceRows);
  }
}
