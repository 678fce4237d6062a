package sluice.values.plan;

import org.jspecify.annotations.Nullable;

/**
 * The shape of event-time windows, in microseconds.
 *
 * @param size the length of a window, or the gap of a session
 * @param step the slide of hopping and the step of cumulative windows; otherwise the size
 * @param zone the time zone on whose clock the windows lie; null for UTC, and on {@code timestamp}
 * @param months the lengths that are in months, if the size is. Each such month also counts 31 days
 *     in {@code size} and {@code step}, which are then only upper bounds.
 */
public record WindowSpec(
    Shape shape,
    long size,
    long step,
    long offset,
    @Nullable String zone,
    @Nullable Months months) {
  /**
   * The lengths of calendar windows.
   *
   * @param step 0 if the step is a part of a day
   * @param offset the months by which the windows are moved, before any offset in microseconds
   */
  public record Months(int size, int step, int offset) {}

  /** The zone for {@code EXPLAIN}, with a space before it, or nothing if there is none. */
  public String inZone() {
    return zone == null ? "" : " in time zone " + (zone.equals("Z") ? "UTC" : zone);
  }

  /** The window functions that {@code FROM} takes. */
  public enum Shape {
    TUMBLE,
    HOP,
    CUMULATE,
    SESSION
  }
}
