package sluice.values.type;

/** A span of time. Months, days and microseconds stay apart, because their lengths vary. */
public record Interval(int months, int days, long micros) {
  public static final long MICROS_PER_DAY = 86_400_000_000L;

  /** The length with every day taken as 24 hours, leaving out the months. */
  public long fixedMicros() {
    return Math.addExact(Math.multiplyExact(days, MICROS_PER_DAY), micros);
  }
}
