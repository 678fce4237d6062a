package sluice.connectors.spelling;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import sluice.values.type.Numerics;

/** The unit of a number that counts time from 1970. */
public enum EpochUnit {
  SECONDS(0),
  MILLISECONDS(3),
  MICROSECONDS(6),
  NANOSECONDS(9);

  /** A whole number below this is a count of days: as seconds, it would lie in January 1970. */
  private static final long MOST_DAYS = 200_000;

  /** The years 1 to 9999, in seconds since 1970. */
  private static final long FIRST_SECOND = -62_135_596_800L;

  private static final long END_SECOND = 253_402_300_800L;

  private final int places;

  EpochUnit(int places) {
    this.places = places;
  }

  /** Whether a whole number that JSON gives for a date counts days, whatever the unit of times. */
  public static boolean isDays(long count) {
    return count > -MOST_DAYS && count < MOST_DAYS;
  }

  /**
   * The time in microseconds, or null if it is outside the years 1 to 9999, as one in another unit
   * mostly is.
   */
  public @Nullable Long toMicros(BigDecimal count) {
    // A double bounds the size cheaply, before an exponent can make exact arithmetic slow.
    double seconds = count.doubleValue() / Numerics.powerOfTen(places);
    if (seconds < FIRST_SECOND || seconds >= END_SECOND) {
      return null;
    }
    return Math.abs(seconds) < 1e-7
        ? 0
        : count.movePointRight(6 - places).setScale(0, RoundingMode.HALF_EVEN).longValue();
  }

  /** As {@link #toMicros(BigDecimal)}, without arithmetic on objects where a long will do. */
  public @Nullable Long toMicros(long count) {
    long seconds = count / Numerics.powerOfTen(places);
    return places <= 6 && seconds > FIRST_SECOND && seconds < END_SECOND
        ? Long.valueOf(count * Numerics.powerOfTen(6 - places))
        : toMicros(BigDecimal.valueOf(count));
  }

  /** The name by which an option gives it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
