package sluice.storage;

import org.jspecify.annotations.Nullable;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;

/**
 * Encoded rows, in a log or on their way to one.
 *
 * @param earliest the least event time among them; {@code latest} is the greatest
 */
public record Segment(int rows, long earliest, long latest, Location location) {
  /** No rows, for an entry that only moves the watermark. */
  public static final Segment EMPTY =
      new Segment(0, Long.MAX_VALUE, Long.MIN_VALUE, new Location.Inline(new byte[0]));

  public static Segment of(Changes changes, Relation.@Nullable Watermark watermark) {
    int rows = changes.rows().size();
    if (rows == 0) {
      return EMPTY;
    }
    long earliest = Long.MAX_VALUE;
    long latest = Long.MIN_VALUE;
    if (watermark != null) {
      long[] times = changes.rows().longs(watermark.column()).values();
      for (int row = 0; row < rows; row++) {
        earliest = Math.min(earliest, times[row]);
        latest = Math.max(latest, times[row]);
      }
    }
    return new Segment(rows, earliest, latest, new Location.Inline(Payload.encode(changes)));
  }

  /** The memory that it holds. */
  public int size() {
    return location instanceof Location.Inline inline ? inline.bytes().length : 0;
  }

  /**
   * The length of its payload, wherever that lies; 0 for a small one whose length is not stored.
   */
  public int payloadBytes() {
    if (location instanceof Location.Keyed keyed) {
      return Math.max(0, keyed.length());
    }
    return location instanceof Location.Filed filed ? filed.length() : size();
  }

  Segment at(Location other) {
    return new Segment(rows, earliest, latest, other);
  }
}
