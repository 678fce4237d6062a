package sluice.api;

/** What a window function's rows have in common. */
public abstract class Window {
  /** The last millisecond in the window. */
  public abstract long maxTimestamp();
}
