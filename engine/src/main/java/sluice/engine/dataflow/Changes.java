package sluice.engine.dataflow;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.column.Batch;

/**
 * Rows on their way into a log or out of it.
 *
 * @param flags for a table, {@link #RETRACTS} and {@link #CONTINUES} for each row; null if every
 *     row is a new one
 * @param marks the watermark that each row met; null if there is none
 * @param closing the watermark after the last row
 */
public record Changes(Batch rows, byte @Nullable [] flags, long @Nullable [] marks, long closing) {
  /** The row takes back an earlier one. */
  public static final byte RETRACTS = 1;

  /** The row belongs to the same change as the one before it, as the two halves of an update do. */
  public static final byte CONTINUES = 2;

  /** New rows without event time. */
  public static Changes of(Batch rows) {
    return new Changes(rows, null, null, Timeline.NO_WATERMARK);
  }

  /** Several in a row as one. All have marks, or none has. */
  public static Changes concat(List<Changes> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    Batch rows = Batch.concat(parts.stream().map(Changes::rows).toList());
    byte[] flags =
        parts.stream().anyMatch(part -> part.flags != null) ? new byte[rows.size()] : null;
    long[] marks = parts.get(0).marks == null ? null : new long[rows.size()];
    int at = 0;
    for (Changes part : parts) {
      if (flags != null && part.flags != null) {
        System.arraycopy(part.flags, 0, flags, at, part.rows.size());
      }
      if (marks != null && part.marks != null) {
        System.arraycopy(part.marks, 0, marks, at, part.rows.size());
      }
      at += part.rows.size();
    }
    return new Changes(rows, flags, marks, parts.get(parts.size() - 1).closing);
  }

  public boolean retracts(int row) {
    return flags != null && (flags[row] & RETRACTS) != 0;
  }

  public boolean continues(int row) {
    return flags != null && (flags[row] & CONTINUES) != 0;
  }

  /** A run of these rows. */
  public Changes slice(int from, int to) {
    if (to - from == rows.size()) {
      return this;
    }
    return new Changes(
        rows.slice(from, to),
        flags == null ? null : Arrays.copyOfRange(flags, from, to),
        marks == null ? null : Arrays.copyOfRange(marks, from, to),
        marks == null || to == rows.size() ? closing : marks[to]);
  }
}
