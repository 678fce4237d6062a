package sluice.database;

import java.time.Clock;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import sluice.engine.column.Batch;

/**
 * How a database runs. None of this changes what any query returns.
 *
 * @param batchRows the number of rows that a log's batches aim for
 * @param stateBytes the memory in which continuous queries cache their state, all together
 * @param selectBytes the memory that plain queries share to sort, join and group
 */
public record DatabaseOptions(Clock clock, int batchRows, long stateBytes, long selectBytes) {
  public static DatabaseOptions defaults() {
    long heap = Runtime.getRuntime().maxMemory();
    return new DatabaseOptions(Clock.systemUTC(), Batch.ROWS, heap / 4, heap / 4);
  }

  public DatabaseOptions withClock(Clock other) {
    return new DatabaseOptions(other, batchRows, stateBytes, selectBytes);
  }

  public DatabaseOptions withBatchRows(int rows) {
    return new DatabaseOptions(clock, rows, stateBytes, selectBytes);
  }

  public DatabaseOptions withStateBytes(long bytes) {
    return new DatabaseOptions(clock, batchRows, bytes, selectBytes);
  }

  public DatabaseOptions withSelectBytes(long bytes) {
    return new DatabaseOptions(clock, batchRows, stateBytes, bytes);
  }

  /** The clock's time in microseconds since 1970. */
  public long now() {
    Instant now = clock.instant();
    return TimeUnit.SECONDS.toMicros(now.getEpochSecond())
        + TimeUnit.NANOSECONDS.toMicros(now.getNano());
  }
}
