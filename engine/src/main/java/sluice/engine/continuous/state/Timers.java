package sluice.engine.continuous.state;

import java.util.Arrays;
import java.util.List;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;

/**
 * Event-time timers in one section of an operator's state. They fire in order of time, then of key.
 * A timer must be set for later than any time up to which timers have fired.
 */
public final class Timers {
  private static final int KEY_START = 1 + Long.BYTES;

  private final CachedState state;
  private final byte[] section;

  /** No timer is earlier than this. */
  private long earliest;

  /** Takes a timer that is due. */
  public interface Handler {
    void fire(long time, byte[] key, byte[] value);
  }

  public Timers(CachedState state, int section) {
    this.state = state;
    this.section = Keys.in(section).toArray();
    earliest = firstFrom(Long.MIN_VALUE);
  }

  public void set(long time, byte[] key, byte[] value) {
    state.put(Keys.join(Keys.join(section, time), key), value);
    earliest = Math.min(earliest, time);
  }

  public void cancel(long time, byte[] key) {
    state.delete(Keys.join(Keys.join(section, time), key));
  }

  /** The time of the first timer, or the greatest number if there is none. */
  public long earliest() {
    return earliest == Long.MAX_VALUE ? earliest : firstFrom(earliest);
  }

  /** Fires and removes the timers whose time is at most the watermark. The handler sets none. */
  public void fire(long watermark, Handler handler) {
    if (earliest > watermark || earliest == Long.MAX_VALUE) {
      return;
    }
    state.forEach(
        Keys.join(section, earliest),
        Keys.beyond(Keys.join(section, watermark)),
        timer -> {
          state.discard(timer.key());
          handler.fire(
              Keys.numberAt(timer.key(), 1),
              Arrays.copyOfRange(timer.key(), KEY_START, timer.key().length),
              timer.value());
        });
    earliest = watermark == Long.MAX_VALUE ? watermark : firstFrom(watermark + 1);
  }

  private long firstFrom(long time) {
    List<StateStore.Entry> first = state.read(Keys.join(section, time), Keys.beyond(section), 1);
    return first.isEmpty() ? Long.MAX_VALUE : Keys.numberAt(first.get(0).key(), 1);
  }
}
