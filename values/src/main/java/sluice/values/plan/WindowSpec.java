package sluice.values.plan;

import org.jspecify.annotations.Nullable;

/**
 * The shape of event-time windows, in microseconds.
 *
 * @param size the length of a window, or the gap of a session
 * @param step the slide of hopping and the step of cumulative windows; otherwise the size
 * @param zone the time zone whose clock whole-day windows on {@code timestamptz} follow; otherwise
 *     null
 */
public record WindowSpec(Shape shape, long size, long step, long offset, @Nullable String zone) {
  /** The window functions that {@code FROM} takes. */
  public enum Shape {
    TUMBLE,
    HOP,
    CUMULATE,
    SESSION
  }
}
