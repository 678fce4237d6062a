package sluice.engine.grid;

import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;
import sluice.values.plan.WindowSpec;

/**
 * Where tumbling, hopping and cumulative windows lie. Each window is known by its end. A
 * <em>slice</em> is a stretch of time that no window's edge divides, so all its rows are in the
 * same windows.
 *
 * <p>With a time zone the grid is laid on that zone's wall clock, so a day may last 23 or 25 hours.
 */
public final class WindowGrid {
  /** What {@link #firstEnd} and {@link #nextEnd} return when there is no such window. */
  public static final long NONE = Long.MAX_VALUE;

  private static final long MICROS_PER_SECOND = 1_000_000;

  private final boolean cumulative;
  private final long size;
  private final long step;
  private final long slice;
  private final long offset;
  private final @Nullable ZoneId zone;

  public WindowGrid(WindowSpec spec) {
    cumulative = spec.shape() == WindowSpec.Shape.CUMULATE;
    size = spec.size();
    step = spec.step();
    slice = BigInteger.valueOf(size).gcd(BigInteger.valueOf(step)).longValue();
    offset = spec.offset();
    zone = spec.zone() == null ? null : ZoneId.of(spec.zone());
  }

  /** Whether every row is in exactly one window. */
  public boolean isTumbling() {
    return size == step;
  }

  public long sliceStart(long time) {
    return instant(floor(wall(time), slice, offset));
  }

  public long sliceEnd(long time) {
    return instant(floor(wall(time), slice, offset) + slice);
  }

  /**
   * The end of the earliest window that holds the time. Hopping windows that slide further than
   * their size leave gaps.
   */
  public long firstEnd(long time) {
    return nextEnd(time, time);
  }

  /** The end of the earliest window that holds the time and ends later than {@code after}. */
  public long nextEnd(long time, long after) {
    long last = lastEnd(time);
    long from = Math.max(time, after);
    return from >= last ? NONE : instant(floor(wall(from), step, offset + size) + step);
  }

  /** The end of the latest window that starts at or before the time. */
  public long lastEnd(long time) {
    return instant(floor(wall(time), cumulative ? size : step, offset) + size);
  }

  /** The start of the window with this end. */
  public long start(long end) {
    long wallEnd = floor(wall(end - 1), step, offset + size) + step;
    return instant(cumulative ? floor(wallEnd - 1, size, offset) : wallEnd - size);
  }

  private static long floor(long time, long period, long origin) {
    return time - Math.floorMod(time - origin, period);
  }

  private long wall(long time) {
    if (zone == null) {
      return time;
    }
    Instant at = Instant.ofEpochSecond(Math.floorDiv(time, MICROS_PER_SECOND));
    long wall = time + zone.getRules().getOffset(at).getTotalSeconds() * MICROS_PER_SECOND;
    // In an hour that repeats, the clock falls back behind an edge that has already passed.
    long edge = floor(wall, slice, offset) + slice;
    return instant(edge) <= time ? edge : wall;
  }

  /** The first moment at which the wall clock shows this time or a later one. */
  private long instant(long wall) {
    if (zone == null) {
      return wall;
    }
    LocalDateTime local =
        LocalDateTime.ofEpochSecond(Math.floorDiv(wall, MICROS_PER_SECOND), 0, ZoneOffset.UTC);
    var transition = zone.getRules().getTransition(local);
    if (transition != null && transition.isGap()) {
      return transition.toEpochSecond() * MICROS_PER_SECOND;
    }
    return local.atZone(zone).toEpochSecond() * MICROS_PER_SECOND
        + Math.floorMod(wall, MICROS_PER_SECOND);
  }
}
