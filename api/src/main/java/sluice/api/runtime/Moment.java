package sluice.api.runtime;

import org.jspecify.annotations.Nullable;

/** The call in hand: its key and its clocks. */
final class Moment {
  @Nullable Object key;

  /** The key's stored form; null between calls. */
  byte @Nullable [] storedKey;

  @Nullable Long timestamp;
  long watermark = Long.MIN_VALUE;
  long now;

  byte[] requireKey() {
    if (storedKey == null) {
      throw new IllegalStateException(
          "state and timers belong to a key, so they can be used only while a row, a timer or a window is processed");
    }
    return storedKey;
  }
}
