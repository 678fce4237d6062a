package sluice.values.format;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import sluice.values.type.Timestamps;

/**
 * What a zone's name or abbreviation stands for in a value.
 *
 * @param moscowStandard whether it is {@code MSK}, which ignores Moscow's summer time, but follows
 *     its move to UTC+4 from 2011 to 2014
 */
public record NamedZone(ZoneId zone, boolean moscowStandard) {
  private static final ZoneOffset MOSCOW_USUAL = ZoneOffset.ofHours(3);
  private static final ZoneOffset MOSCOW_ADVANCED = ZoneOffset.ofHours(4);

  /** The zone by which to show an instant. */
  public ZoneId at(long instant) {
    if (!moscowStandard) {
      return zone;
    }
    Instant at = Instant.ofEpochSecond(Math.floorDiv(instant, Timestamps.SECOND));
    return zone.getRules().getStandardOffset(at).equals(MOSCOW_ADVANCED)
        ? MOSCOW_ADVANCED
        : MOSCOW_USUAL;
  }

  /** The zone by which to read a time on its clocks. */
  public ZoneId atLocal(long local) {
    // An hour that the clocks skipped is read by the offset after the change.
    return moscowStandard ? at(Timestamps.toInstant(local, zone)) : zone;
  }
}
