package sluice.database.system;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.run.Lateness;
import sluice.database.run.LatenessCounter;
import sluice.values.catalog.Relation;
import sluice.values.type.Interval;
import sluice.values.type.SqlType;

/**
 * {@code sluice.lateness}: how far behind each stream's rows arrive, and what a delay would keep.
 */
final class LatenessTable {
  private static final long OID = 16_030;
  private static final long MICROS_PER_DAY = TimeUnit.DAYS.toMicros(1);

  private record Bucket(String stream, @Nullable Long delay, long rows, long late, double kept) {
    @Nullable Interval interval() {
      return delay == null
          ? null
          : new Interval(0, (int) (delay / MICROS_PER_DAY), delay % MICROS_PER_DAY);
    }
  }

  private LatenessTable() {}

  static SystemTable<?> table(LatenessCounter counter) {
    return new SystemTable<Bucket>(
            OID,
            Catalog.SYSTEM_SCHEMA,
            "lateness",
            view ->
                view.catalog().relations().stream()
                    .filter(LatenessCounter::covers)
                    .flatMap(
                        stream ->
                            buckets(
                                stream,
                                counter.read(
                                    stream, view.reader(), view.environment()::checkCancelled))
                                .stream())
                    .toList())
        .column("stream", SqlType.TEXT, Bucket::stream)
        .column("delay", SqlType.INTERVAL, Bucket::interval)
        .column("rows", SqlType.BIGINT, Bucket::rows)
        .column("late", SqlType.BIGINT, Bucket::late)
        .column("kept", SqlType.DOUBLE, Bucket::kept);
  }

  /** Every bucket up to the last that has rows. */
  private static List<Bucket> buckets(Relation stream, Lateness counts) {
    List<Bucket> buckets = new ArrayList<>();
    long total = counts.total();
    long within = 0;
    for (int bucket = 0; within < total; bucket++) {
      within += counts.rows()[bucket];
      buckets.add(
          new Bucket(
              stream.name().toString(),
              Lateness.delay(bucket),
              counts.rows()[bucket],
              counts.late()[bucket],
              (double) within / total));
    }
    return buckets;
  }
}
