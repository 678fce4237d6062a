package sluice.engine.grid;

import java.time.LocalDate;
import sluice.values.type.Timestamps;

/**
 * Evenly spaced times on a clock: every so many microseconds, or every so many months.
 *
 * @param origin one of the times; for months, the distance of each from the start of its month
 * @param months the months between two times, or 0 if {@code period} is the microseconds
 * @param firstMonth the month of one of the times, counted from January 1970
 */
record Edges(long period, long origin, int months, int firstMonth) {
  private static final LocalDate EPOCH = LocalDate.ofEpochDay(0);

  /** The latest edge at or before a time. */
  long floor(long time) {
    if (months == 0) {
      return time - Math.floorMod(time - origin, period);
    }
    long month = monthOf(time);
    return startOf(month - Math.floorMod(month - firstMonth, months));
  }

  /** The earliest edge after a time. */
  long after(long time) {
    return months == 0 ? floor(time) + period : plusMonths(floor(time), months);
  }

  /** An edge of months, moved by some. */
  long plusMonths(long edge, int count) {
    return startOf(monthOf(edge) + count);
  }

  private long monthOf(long time) {
    LocalDate date = Timestamps.localDate(time - origin);
    return (date.getYear() - EPOCH.getYear()) * 12L + date.getMonthValue() - 1;
  }

  private long startOf(long month) {
    return EPOCH.plusMonths(month).toEpochDay() * Timestamps.DAY + origin;
  }
}
