package sluice.engine.continuous.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import sluice.engine.continuous.state.CachedState;
import sluice.engine.continuous.state.Timers;

/**
 * The times that a query's operators wait for, by the watermark and by the clock. {@link
 * Long#MAX_VALUE} stands for none.
 */
public final class Deadlines {
  private final List<LongSupplier> byWatermark = new ArrayList<>();
  private final List<LongSupplier> byClock = new ArrayList<>();
  private final List<BooleanSupplier> byCommit = new ArrayList<>();

  /** Timers in a section of an operator's state, whose earliest counts as a deadline. */
  public Timers newTimers(CachedState state, int section) {
    Timers timers = new Timers(state, section);
    addEventTime(timers::earliest);
    return timers;
  }

  public void addEventTime(LongSupplier time) {
    byWatermark.add(time);
  }

  public void addClockTime(LongSupplier time) {
    byClock.add(time);
  }

  /** The least watermark that would make an operator act. */
  public long nextEventTime() {
    return least(byWatermark);
  }

  /** The earliest time of the clock that would make an operator act. */
  public long nextClockTime() {
    return least(byClock);
  }

  /** Registers whether an operator waits for the end of the commit. */
  public void addEndOfCommit(BooleanSupplier waits) {
    byCommit.add(waits);
  }

  public boolean awaitsEndOfCommit() {
    for (BooleanSupplier waits : byCommit) {
      if (waits.getAsBoolean()) {
        return true;
      }
    }
    return false;
  }

  private static long least(List<LongSupplier> times) {
    return times.stream().mapToLong(LongSupplier::getAsLong).min().orElse(Long.MAX_VALUE);
  }
}
