package sluice.database.transaction;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** How long clients' commits have taken to become durable, since the database was opened. */
public final class CommitTimes {
  /** The upper bounds of the buckets in microseconds, but for the last, which has none. */
  private static final long[] BOUNDS = {
    100, 250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000,
    5_000_000
  };

  private final AtomicLongArray counts = new AtomicLongArray(BOUNDS.length + 1);
  private final LongAdder totalNanos = new LongAdder();

  void add(long nanos) {
    int found = Arrays.binarySearch(BOUNDS, TimeUnit.NANOSECONDS.toMicros(nanos));
    counts.incrementAndGet(found >= 0 ? found : -found - 1);
    totalNanos.add(nanos);
  }

  /** The upper bound of each bucket. The last is infinite. */
  public double[] boundsInSeconds() {
    return DoubleStream.concat(
            LongStream.of(BOUNDS).mapToDouble(micros -> micros / 1e6),
            DoubleStream.of(Double.POSITIVE_INFINITY))
        .toArray();
  }

  public long[] counts() {
    return IntStream.range(0, counts.length()).mapToLong(counts::get).toArray();
  }

  public double totalSeconds() {
    return totalNanos.sum() / 1e9;
  }
}
