package sluice.database.run;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import sluice.storage.Stamp;
import sluice.storage.Store;

/**
 * When a query next needs the clock, for a processing-time timer. A query knows the time only from
 * commits, so the first commit at or after that time is an input of its own, whatever it wrote. The
 * timers are in the query's state, so a crash loses none.
 */
final class Alarm {
  private final Store store;
  private volatile long time = Long.MAX_VALUE;
  private @Nullable Stamp ringing;
  private long lastRung = -1;

  Alarm(Store store) {
    this.store = store;
  }

  /** In microseconds since 1970; the greatest number if it is not set. */
  long time() {
    return time;
  }

  void set(long next) {
    time = next;
  }

  /** The commit that has set it off, or {@link InputCursor#NOTHING}. */
  long nextCommit() {
    Stamp last = store.lastStamp();
    if (ringing == null && last.time() >= time && last.commit() > lastRung) {
      ringing = last;
    }
    return ringing == null ? InputCursor.NOTHING : ringing.commit();
  }

  /** Takes the commit that has set it off. */
  Stamp take() {
    Stamp stamp = requireNonNull(ringing);
    lastRung = stamp.commit();
    ringing = null;
    return stamp;
  }
}
