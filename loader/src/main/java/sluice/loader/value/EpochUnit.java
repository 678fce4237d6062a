package sluice.loader.value;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** The unit of a number that counts time from 1970. */
public enum EpochUnit {
  SECONDS(0),
  MILLISECONDS(3),
  MICROSECONDS(6);

  private final int places;

  EpochUnit(int places) {
    this.places = places;
  }

  /** The time, or null if it is outside the years 1 to 9999, as one in another unit mostly is. */
  public @Nullable Instant toInstant(BigDecimal count) {
    BigDecimal seconds = count.movePointLeft(places);
    if (seconds.doubleValue() < -62_135_596_800.0 || seconds.doubleValue() >= 253_402_300_800.0) {
      return null;
    }
    long micros = seconds.movePointRight(6).setScale(0, RoundingMode.HALF_EVEN).longValue();
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
  }
}
