package sluice.database.run;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import sluice.storage.Store;

/** Keeps retention from removing log entries that a reader other than a query or a sink needs. */
public final class LogPins {
  private final Store store;
  private final Set<Pin> pins = ConcurrentHashMap.newKeySet();

  /** Keeps a log's entries until it is closed. */
  public final class Pin implements AutoCloseable {
    private final long log;
    private volatile long entry;

    private Pin(long log) {
      this.log = log;
    }

    /** Lets go of the entries before this one. */
    public void moveTo(long next) {
      entry = next;
    }

    @Override
    public void close() {
      pins.remove(this);
    }
  }

  public LogPins(Store store) {
    this.store = store;
  }

  /** Has a relation's changes logged from now on, and keeps them. */
  public Pin pin(long log) {
    store.follow(log);
    Pin pin = new Pin(log);
    pins.add(pin);
    return pin;
  }

  /** The first entry of a log that is pinned; the greatest number if none is. */
  public long first(long log) {
    return pins.stream()
        .filter(pin -> pin.log == log)
        .mapToLong(pin -> pin.entry)
        .min()
        .orElse(Long.MAX_VALUE);
  }
}
