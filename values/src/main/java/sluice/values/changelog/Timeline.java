package sluice.values.changelog;

import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The watermark at each event of a batch. It never falls. A row of a partitioned source may be
 * judged by a later one, that of its partition, which fires nothing.
 */
public final class Timeline {
  /** The watermark before any row. */
  public static final long NO_WATERMARK = Long.MIN_VALUE;

  private final long[] marks;
  private final long lag;
  private final long cap;

  private final long @Nullable [] partitionMarks;

  private Timeline(long[] marks, long lag, long cap, long @Nullable [] partitionMarks) {
    this.partitionMarks = partitionMarks;
    this.marks = marks;
    this.lag = lag;
    this.cap = cap;
  }

  /** The marks are the opening watermark, the one that each row meets, and the closing one. */
  public static Timeline of(long... marks) {
    return new Timeline(marks, 0, Long.MAX_VALUE, null);
  }

  /** A watermark that stands still. */
  public static Timeline still(long watermark) {
    return of(watermark);
  }

  /** The watermark that an event meets, before it moves it. */
  public long at(int position) {
    return Math.min(minus(marks[Math.min(position, marks.length - 1)], lag), cap);
  }

  /** This watermark, with {@link Changes#partitionMarks} for the rows of the batch. */
  public Timeline withPartitionMarks(long @Nullable [] ofRows) {
    return new Timeline(marks, lag, cap, ofRows);
  }

  public boolean hasPartitionMarks() {
    return partitionMarks != null;
  }

  /**
   * The watermark that judges the input row at a position: this one or its partition's, whichever
   * is later.
   */
  public long judging(int position) {
    return partitionMarks == null
        ? at(position)
        : Math.max(at(position), partitionMarks[position - 1]);
  }

  public long opening() {
    return at(0);
  }

  public long closing() {
    return at(marks.length - 1);
  }

  /** The first event that leaves the watermark at or beyond a time which it does reach. */
  public int reaching(long time) {
    int low = 0;
    int high = Math.max(0, marks.length - 2);
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (at(middle + 1) >= time) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** The watermark of a run of an input's rows, for a reader that last saw {@code seen}. */
  public Timeline slice(int from, int to, long seen) {
    if (marks.length == 1) {
      return this;
    }
    long[] part = Arrays.copyOfRange(marks, from, to + 2);
    part[0] = seen;
    return new Timeline(
        part,
        lag,
        cap,
        partitionMarks == null ? null : Arrays.copyOfRange(partitionMarks, from, to));
  }

  /** The watermark of runs of an input's rows that follow each other and have no partitions. */
  public static Timeline concat(List<Timeline> parts) {
    Timeline first = parts.get(0);
    if (first.marks.length == 1) {
      return first;
    }
    long[] all = new long[parts.stream().mapToInt(part -> part.marks.length - 2).sum() + 2];
    all[0] = first.opening();
    int at = 1;
    for (Timeline part : parts) {
      // Its closing mark gives way to the one that the next part's first row met.
      System.arraycopy(part.marks, 1, all, at, part.marks.length - 1);
      at += part.marks.length - 2;
    }
    return of(all);
  }

  /** This watermark, held back by a span. */
  public Timeline behind(long span) {
    return span == 0 ? this : new Timeline(marks, lag + span, minus(cap, span), null);
  }

  /** This watermark, held back by a rule that keeps the order of times. */
  public Timeline heldBack(LongUnaryOperator rule) {
    long[] held = new long[marks.length];
    for (int position = 0; position < held.length; position++) {
      held[position] =
          position > 0 && at(position) == at(position - 1)
              ? held[position - 1]
              : rule.applyAsLong(at(position));
    }
    return of(held);
  }

  /** This watermark, held back by another input's, which stands still. */
  public Timeline atMost(long other) {
    return new Timeline(marks, lag, Math.min(cap, other), null);
  }

  /** Subtracts without overflow, leaving the two extremes as they are. */
  public static long minus(long time, long span) {
    long result = time - span;
    if (time == NO_WATERMARK || time == Long.MAX_VALUE) {
      return time;
    }
    return ((time ^ span) & (time ^ result)) >= 0
        ? result
        : span > 0 ? NO_WATERMARK : Long.MAX_VALUE;
  }

  public static long plus(long time, long span) {
    return minus(time, -span);
  }
}
