package sluice.storage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import sluice.values.changelog.Changes;
import sluice.values.column.Batch;

/** Joins small pieces of a log into batches of a good size, and cuts large ones between changes. */
public final class Coalescer {
  private final int rows;
  private final Consumer<Changes> out;
  private final List<Changes> pieces = new ArrayList<>();
  private int heldRows;
  private long heldBytes;

  /** Batches have at most about this many rows. */
  public Coalescer(int rows, Consumer<Changes> out) {
    this.rows = rows;
    this.out = out;
  }

  public void add(Changes piece) {
    boolean large = piece.rows().size() * 4 > rows;
    if (!pieces.isEmpty()
        && !piece.continues(0)
        && (large || isFull() || !fits(pieces.get(0), piece))) {
      flush();
    }
    pieces.add(piece);
    heldRows += piece.rows().size();
    heldBytes += piece.rows().bytes();
    if (piece.flags() == null && (large || isFull())) {
      flush();
    }
  }

  public void flush() {
    if (pieces.isEmpty()) {
      return;
    }
    Changes all = Changes.concat(pieces);
    clear();
    int size = all.rows().size();
    int from = 0;
    do {
      int to = size - from < 2 * rows ? size : from + rows;
      while (to < size && all.continues(to)) {
        to++;
      }
      out.accept(all.slice(from, to));
      from = to;
    } while (from < size);
  }

  /** Forgets what has not been handed on. */
  public void clear() {
    pieces.clear();
    heldRows = 0;
    heldBytes = 0;
  }

  private boolean isFull() {
    return heldRows >= rows || heldBytes >= Batch.BYTES;
  }

  private static boolean fits(Changes held, Changes piece) {
    return held.rows().width() == piece.rows().width()
        && (held.marks() == null) == (piece.marks() == null);
  }
}
