package sluice.api;

/**
 * The two clocks, and the timers of the key in hand. A key has at most one timer for each clock and
 * time.
 */
public interface TimerService {
  /** The time of the commit that caused this call, so a replay sees the same. */
  long currentProcessingTime();

  /**
   * The watermark that the rows before this one left, or {@link Long#MIN_VALUE} if there is none.
   */
  long currentWatermark();

  /** Sets a timer that fires when the watermark next moves and is at or beyond the time. */
  void registerEventTimeTimer(long time);

  void registerProcessingTimeTimer(long time);

  void deleteEventTimeTimer(long time);

  void deleteProcessingTimeTimer(long time);
}
