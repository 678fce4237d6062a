package sluice.engine.grid;

import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import sluice.values.type.Timestamps;

/**
 * A time zone's clock that never runs backward. Where the zone's clocks are set back, it stands
 * still until they have caught up; where they are set forward, it jumps with them.
 *
 * <p>With a period, it ignores each change by a whole number of periods. Such a change leaves
 * windows of that period on the clock anyway, and so the hour that repeats is a window of its own.
 */
final class WallClock {
  /** More than any zone lies from UTC, and than any has moved at once. */
  private static final long REACH = 2 * Timestamps.DAY;

  /** The time from one change of the zone's offset to the next. */
  private record Stretch(long from, long to, long offset) {}

  private final ZoneRules rules;
  private final long period;

  /** Times come close together. Threads may race for it. */
  private Stretch recent = new Stretch(0, 0, 0);

  /** The period is 0 for a clock that follows every change. */
  WallClock(ZoneId zone, long period) {
    rules = zone.getRules();
    this.period = period;
  }

  /** What the clock shows at an instant. */
  long at(long instant) {
    Stretch stretch = around(instant);
    if (instant - REACH >= stretch.from) {
      return instant + stretch.offset;
    }
    return Math.max(instant + stretch.offset, stretch.from - 1 + find(stretch.from - 1).offset);
  }

  /** The first instant at which the clock shows a time or a later one. */
  long reaching(long wall) {
    Stretch stretch = around(wall - REACH);
    while (wall - stretch.offset >= stretch.to) {
      stretch = find(stretch.to);
    }
    return Math.max(stretch.from, wall - stretch.offset);
  }

  private Stretch around(long instant) {
    Stretch known = recent;
    if (instant < known.from || instant >= known.to) {
      known = find(instant);
      recent = known;
    }
    return known;
  }

  private Stretch find(long instant) {
    Instant at = Instant.ofEpochSecond(Math.floorDiv(instant, Timestamps.SECOND));
    ZoneOffsetTransition before = rules.previousTransition(at.plusSeconds(1));
    ZoneOffsetTransition after = rules.nextTransition(at);
    long offset = rules.getOffset(at).getTotalSeconds() * Timestamps.SECOND;
    return new Stretch(
        before == null ? Long.MIN_VALUE : before.toEpochSecond() * Timestamps.SECOND,
        after == null ? Long.MAX_VALUE : after.toEpochSecond() * Timestamps.SECOND,
        period == 0 ? offset : Math.floorMod(offset, period));
  }
}
