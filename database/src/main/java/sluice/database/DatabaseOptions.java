package sluice.database;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import sluice.database.cluster.FlinkCluster;
import sluice.values.column.Batch;
import sluice.values.memory.Budget;

/**
 * How a database runs. None of this changes what any query returns.
 *
 * @param batchRows the number of rows that a log's batches aim for
 * @param stateBytes the memory in which continuous queries cache their state, all together
 * @param selectBytes the memory that plain queries share to sort, join and group
 * @param plugins the folder of users' jars; null for {@code plugins} in the data folder
 * @param patience how long one call of a user's function may last before it counts as hanging
 * @param flink where queries with {@code engine = 'flink'} run, if anywhere
 */
public record DatabaseOptions(
    Clock clock,
    int batchRows,
    long stateBytes,
    long selectBytes,
    @Nullable Path plugins,
    Duration patience,
    @Nullable FlinkCluster flink) {
  public static DatabaseOptions defaults() {

    return new DatabaseOptions(
        Clock.systemUTC(),
        Batch.ROWS,
        Budget.STATE_CACHES,
        Budget.PLAIN_QUERIES,
        null,
        Duration.ofSeconds(3),
        null);
  }

  public DatabaseOptions withClock(Clock other) {
    return new DatabaseOptions(other, batchRows, stateBytes, selectBytes, plugins, patience, flink);
  }

  public DatabaseOptions withBatchRows(int rows) {
    return new DatabaseOptions(clock, rows, stateBytes, selectBytes, plugins, patience, flink);
  }

  public DatabaseOptions withStateBytes(long bytes) {
    return new DatabaseOptions(clock, batchRows, bytes, selectBytes, plugins, patience, flink);
  }

  public DatabaseOptions withSelectBytes(long bytes) {
    return new DatabaseOptions(clock, batchRows, stateBytes, bytes, plugins, patience, flink);
  }

  public DatabaseOptions withPlugins(@Nullable Path folder) {
    return new DatabaseOptions(clock, batchRows, stateBytes, selectBytes, folder, patience, flink);
  }

  public DatabaseOptions withPatience(Duration time) {
    return new DatabaseOptions(clock, batchRows, stateBytes, selectBytes, plugins, time, flink);
  }

  public DatabaseOptions withFlink(@Nullable FlinkCluster cluster) {
    return new DatabaseOptions(
        clock, batchRows, stateBytes, selectBytes, plugins, patience, cluster);
  }

  /** The clock's time in microseconds since 1970. */
  public long now() {
    Instant now = clock.instant();
    return TimeUnit.SECONDS.toMicros(now.getEpochSecond())
        + TimeUnit.NANOSECONDS.toMicros(now.getNano());
  }
}
