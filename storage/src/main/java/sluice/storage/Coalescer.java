package sluice.storage;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import sluice.values.changelog.Changes;
import sluice.values.column.Batch;
import sluice.values.column.RowCodec;

/**
 * Joins small pieces of a log into batches of a good size, and cuts large ones between changes. A
 * change that is too large for a batch, as when one updated row joins thousands, becomes several.
 */
public final class Coalescer {
  /** A change is cut beyond this size: before a retraction, or at twice the size anywhere. */
  private static final long CHANGE_BYTES = Batch.BYTES;

  private final int rows;
  private final Consumer<Changes> out;
  private final List<Changes> pieces = new ArrayList<>();
  private int heldRows;
  private long heldBytes;

  /** The size of the last change so far. Its first two rows, which an update has, count as none. */
  private int changeRows;

  private long changeBytes;

  /** Batches have at most about this many rows. */
  public Coalescer(int rows, Consumer<Changes> out) {
    this.rows = rows;
    this.out = out;
  }

  public void add(Changes piece) {
    if (piece.flags() == null) {
      hold(piece);
      return;
    }
    Changes cut = cutLargeChanges(piece);
    int size = cut.rows().size();
    int start = 0;
    while (isFull() && start < size && cut.continues(start)) {
      start++;
    }
    // A full batch can end only where a change starts.
    if (start > 0 && start < size) {
      hold(cut.slice(0, start));
      hold(cut.slice(start, size));
    } else {
      hold(cut);
    }
  }

  /** Where it cuts depends on the change alone, so every run cuts it alike. */
  private Changes cutLargeChanges(Changes piece) {
    byte[] flags = requireNonNull(piece.flags());
    for (int row = 0; row < piece.rows().size(); row++) {
      boolean cuts =
          changeBytes > (piece.retracts(row) ? CHANGE_BYTES : 2 * CHANGE_BYTES)
              && piece.continues(row);
      if (cuts) {
        flags = flags == piece.flags() ? flags.clone() : flags;
        flags[row] &= ~Changes.CONTINUES;
      }
      if (cuts || !piece.continues(row)) {
        changeRows = 0;
        changeBytes = 0;
      }
      if (++changeRows > 2) {
        changeBytes += RowCodec.roomFor(piece.rows(), row);
      }
    }
    return new Changes(piece.rows(), flags, piece.marks(), piece.partitionMarks(), piece.closing());
  }

  private void hold(Changes piece) {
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
