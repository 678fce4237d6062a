package sluice.engine.grid;

import java.math.BigInteger;
import java.time.ZoneId;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sluice.values.plan.WindowSpec;
import sluice.values.type.Timestamps;

/**
 * Where tumbling, hopping and cumulative windows lie. Each window is known by its end. A
 * <em>slice</em> is a stretch of time that no window's edge divides, so all its rows are in the
 * same windows.
 *
 * <p>With a time zone the grid is laid on that zone's {@link WallClock}, so a day may last 23 or 25
 * hours.
 */
public final class WindowGrid {
  /** What {@link #firstEnd} and {@link #nextEnd} return when there is no such window. */
  public static final long NONE = Long.MAX_VALUE;

  /** Further from 1970 than this, about 146,000 years, the edge of a window could overflow. */
  public static final long FURTHEST = 1L << 62;

  private final boolean cumulative;
  private final boolean tumbling;
  private final long size;
  private final int sizeInMonths;
  private final Edges starts;
  private final Edges ends;
  private final Edges slices;
  private final @Nullable WallClock clock;

  public WindowGrid(WindowSpec spec) {
    WindowSpec.Months months =
        Objects.requireNonNullElse(spec.months(), new WindowSpec.Months(0, 0, 0));
    cumulative = spec.shape() == WindowSpec.Shape.CUMULATE;
    tumbling = spec.size() == spec.step();
    size = spec.size();
    sizeInMonths = months.size();
    long period = cumulative ? size : spec.step();
    starts =
        new Edges(
            period, spec.offset(), cumulative ? months.size() : months.step(), months.offset());
    ends =
        new Edges(
            spec.step(),
            spec.offset() + (sizeInMonths == 0 ? size : 0),
            months.step(),
            months.offset() + sizeInMonths);
    int sliceMonths = months.step() == 0 ? 0 : (int) gcd(sizeInMonths, months.step());
    slices = new Edges(gcd(size, spec.step()), spec.offset(), sliceMonths, months.offset());
    boolean withinHours = Timestamps.HOUR % period == 0 && size % Timestamps.DAY != 0;
    clock =
        spec.zone() == null
            ? null
            : new WallClock(ZoneId.of(spec.zone()), withinHours ? period : 0);
  }

  /** Whether every row is in exactly one window. */
  public boolean isTumbling() {
    return tumbling;
  }

  public long sliceStart(long time) {
    return instant(slices.floor(wall(time)));
  }

  public long sliceEnd(long time) {
    return instant(slices.after(wall(time)));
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
    long from = Math.max(time, after);
    return from >= lastEnd(time) ? NONE : instant(ends.after(wall(from)));
  }

  /** The end of the latest window that starts at or before the time. */
  public long lastEnd(long time) {
    return instant(plusSizes(starts.floor(wall(time)), 1));
  }

  /** The start of the window with this end. */
  public long start(long end) {
    long wallEnd = ends.after(wall(end - 1));
    return instant(cumulative ? starts.floor(wallEnd - 1) : plusSizes(wallEnd, -1));
  }

  /** A watermark, held back so that no window which has yet to fire starts before it. */
  public long earliestOpenStart(long watermark) {
    if (watermark <= -FURTHEST || watermark >= FURTHEST) {
      return watermark;
    }
    return Math.min(watermark, start(watermark + 1));
  }

  private long plusSizes(long edge, int count) {
    return sizeInMonths == 0 ? edge + count * size : starts.plusMonths(edge, count * sizeInMonths);
  }

  private long wall(long time) {
    return clock == null ? time : clock.at(time);
  }

  private long instant(long wall) {
    return clock == null ? wall : clock.reaching(wall);
  }

  private static long gcd(long first, long second) {
    return BigInteger.valueOf(first).gcd(BigInteger.valueOf(second)).longValue();
  }
}
