package sluice.api;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The time from a start up to, and without, an end. */
public class TimeWindow extends Window {
  private final long start;
  private final long end;

  public TimeWindow(long start, long end) {
    this.start = start;
    this.end = end;
  }

  public long getStart() {
    return start;
  }

  public long getEnd() {
    return end;
  }

  @Override
  public long maxTimestamp() {
    return end - 1;
  }

  /** Whether the two overlap or touch. */
  public boolean intersects(TimeWindow other) {
    return Math.max(start, other.start) <= Math.min(end, other.end);
  }

  /** The least window that holds both. */
  public TimeWindow cover(TimeWindow other) {
    return new TimeWindow(Math.min(start, other.start), Math.max(end, other.end));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TimeWindow window && start == window.start && end == window.end;
  }

  @Override
  public int hashCode() {
    return Objects.hash(start, end);
  }

  @Override
  public String toString() {
    return "TimeWindow{start=" + start + ", end=" + end + "}";
  }
}
