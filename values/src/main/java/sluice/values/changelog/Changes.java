package sluice.values.changelog;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;

/**
 * Rows on their way into a log or out of it.
 *
 * @param flags for a table, {@link #RETRACTS} and {@link #CONTINUES} for each row; null if every
 *     row is a new one
 * @param marks the watermark that each row met; null if there is none
 * @param partitionMarks for each row that was not ahead of its own partition's watermark, that
 *     watermark, and for the others {@link Timeline#NO_WATERMARK}; null if there is no such row
 * @param closing the watermark after the last row
 */
public record Changes(
    Batch rows,
    byte @Nullable [] flags,
    long @Nullable [] marks,
    long @Nullable [] partitionMarks,
    long closing) {
  /** The row takes back an earlier one. */
  public static final byte RETRACTS = 1;

  /** The row belongs to the same change as the one before it, as the two halves of an update do. */
  public static final byte CONTINUES = 2;

  /** Rows that come from no partition. */
  public Changes(Batch rows, byte @Nullable [] flags, long @Nullable [] marks, long closing) {
    this(rows, flags, marks, null, closing);
  }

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
    long[] partitionMarks = null;
    if (parts.stream().anyMatch(part -> part.partitionMarks != null)) {
      partitionMarks = new long[rows.size()];
      Arrays.fill(partitionMarks, Timeline.NO_WATERMARK);
    }
    int at = 0;
    for (Changes part : parts) {
      if (partitionMarks != null && part.partitionMarks != null) {
        System.arraycopy(part.partitionMarks, 0, partitionMarks, at, part.rows.size());
      }
      if (flags != null && part.flags != null) {
        System.arraycopy(part.flags, 0, flags, at, part.rows.size());
      }
      if (marks != null && part.marks != null) {
        System.arraycopy(part.marks, 0, marks, at, part.rows.size());
      }
      at += part.rows.size();
    }
    return new Changes(rows, flags, marks, partitionMarks, parts.get(parts.size() - 1).closing);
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
        partitionMarks == null ? null : Arrays.copyOfRange(partitionMarks, from, to),
        marks == null || to == rows.size() ? closing : marks[to]);
  }
}
