package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.storage.LogEntry;
import sluice.storage.Payload;
import sluice.storage.Reader;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;

/**
 * How far behind a stream's rows have arrived. A row is behind by the least delay under which it
 * would not have been late.
 *
 * @param next the first entry of the log that is not counted
 * @param rows by bucket: those within each of {@link #DELAYS}, then those beyond the last
 * @param late those of them that were behind the watermark
 */
public record Lateness(long next, long[] rows, long[] late) {
  /** In microseconds. Counts are stored by their place in this list, so it never changes. */
  private static final long[] DELAYS =
      Stream.of(
              micros(TimeUnit.MILLISECONDS, 0, 1, 2, 5, 10, 20, 50, 100, 200, 500),
              micros(TimeUnit.SECONDS, 1, 2, 3, 5, 10, 15, 20, 30, 45),
              micros(TimeUnit.MINUTES, 1, 2, 3, 5, 10, 15, 20, 30, 45),
              micros(TimeUnit.HOURS, 1, 2, 3, 6, 12),
              micros(TimeUnit.DAYS, 1, 2, 3, 7, 14, 30, 90, 365))
          .flatMapToLong(delays -> delays)
          .toArray();

  private static LongStream micros(TimeUnit unit, long... amounts) {
    return LongStream.of(amounts).map(unit::toMicros);
  }

  static Lateness none(long next) {
    return new Lateness(next, new long[DELAYS.length + 1], new long[DELAYS.length + 1]);
  }

  /** The delay that keeps every row of a bucket; null for the last, which has no bound. */
  public static @Nullable Long delay(int bucket) {
    return bucket < DELAYS.length ? Long.valueOf(DELAYS[bucket]) : null;
  }

  public long total() {
    return LongStream.of(rows).sum();
  }

  /** These counts with those of the entries that follow. */
  Lateness after(List<LogEntry> entries, Relation stream, Reader reader) {
    Relation.Watermark watermark = requireNonNull(stream.watermark());
    Lateness sum =
        new Lateness(entries.get(entries.size() - 1).number() + 1, rows.clone(), late.clone());
    for (LogEntry entry : entries) {
      if (entry.segment().rows() > 0) {
        Payload payload = reader.payload(stream.id(), entry.segment());
        Batch times = payload.columns(stream, List.of(watermark.column()), entry.firstOffset());
        sum.count(
            times,
            entry.timeline(entry.opening(), watermark, payload, times, 0),
            watermark.delay());
      }
    }
    return sum;
  }

  private void count(Batch batch, Timeline timeline, long delay) {
    long[] times = batch.longs(0).values();
    for (int row = 0; row < batch.size(); row++) {
      long watermark = timeline.judging(row + 1);
      int bucket = bucket(Timeline.plus(watermark, delay), times[row]);
      rows[bucket]++;
      if (times[row] < watermark) {
        late[bucket]++;
      }
    }
  }

  private static int bucket(long front, long time) {
    if (time >= front) {
      return 0;
    }
    long behind = front - time;
    int found = Arrays.binarySearch(DELAYS, behind < 0 ? Long.MAX_VALUE : behind);
    return found >= 0 ? found : -found - 1;
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter().writeVarLong(next);
    for (int bucket = 0; bucket < rows.length; bucket++) {
      out.writeVarLong(rows[bucket]).writeVarLong(late[bucket]);
    }
    return out.toArray();
  }

  static Lateness decode(byte[] stored) {
    ByteReader in = new ByteReader(stored);
    Lateness counts = none(in.readVarLong());
    for (int bucket = 0; bucket < counts.rows.length; bucket++) {
      counts.rows[bucket] = in.readVarLong();
      counts.late[bucket] = in.readVarLong();
    }
    return counts;
  }
}
