package sluice.peer.sql;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.table.types.logical.RowType;
import sluice.peer.Cluster;

/**
 * Runs one streaming query over CSV files, and then, off the clock, writes its final rows as text.
 */
public final class SqlJob {
  private SqlJob() {}

  /**
   * Takes the work folder, the state back end, the parallelism, the folder of the input, the {@code
   * CREATE TABLE} statements, the query, and then the names of its key's columns, if it has a key.
   * If the input has a folder {@code warm-up}, the query first runs on that.
   */
  public static void main(String[] arguments) throws Exception {
    Path work = Path.of(arguments[0]);
    Path input = Path.of(arguments[3]);
    if (Files.exists(input.resolve("warm-up"))) {
      run(arguments, input.resolve("warm-up"), work.resolve("warm-up"));
    }
    System.out.println(run(arguments, input, work));
  }

  private static long run(String[] arguments, Path input, Path work) throws Exception {
    Configuration settings =
        Cluster.settings(
            arguments[1], Integer.parseInt(arguments[2]), Duration.ofMillis(500), work);
    settings.setString("execution.checkpointing.interval-during-backlog", "10 s");
    settings.setString("table.exec.mini-batch.enabled", "true");
    settings.setString("table.exec.mini-batch.allow-latency", "2 s");
    settings.setString("table.exec.mini-batch.size", "50000");
    settings.setString("table.local-time-zone", "UTC");
    settings.set(LinesConnector.FOLDER, input.toString());
    TableEnvironment flink = TableEnvironment.create(settings);
    for (String statement : arguments[4].strip().split(";")) {
      flink.executeSql(statement);
    }
    Table query = flink.sqlQuery(arguments[5]);
    List<String> key = List.of(arguments).subList(6, arguments.length);
    Path changes = Files.createDirectories(work.resolve("changes"));
    TableResult job =
        query.executeInsert(ChangelogConnector.describe(changes.toString(), !key.isEmpty()));
    long millis = job.getJobClient().orElseThrow().getJobExecutionResult().get().getNetRuntime();
    new FinalRows((RowType) query.getResolvedSchema().toPhysicalRowDataType().getLogicalType(), key)
        .fold(changes, work);
    return millis;
  }
}
