package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;

/** Two hundred clients write and read for {@code -DloadSeconds}, and the memory must level off. */
@EnabledIfSystemProperty(named = "loadSeconds", matches = "\\d+")
class SustainedLoadTest {
  private static final int CLIENTS = 200;
  private static final double MOST_GROWTH = 1.2;

  private final AtomicLong acknowledged = new AtomicLong();

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void memoryStaysFlat() throws Exception {
    try (ChildServer server =
            new ChildServer(
                "-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch", "-XX:+ExitOnOutOfMemoryError");
        Connection sluice = server.connect()) {
      Sql.run(
          sluice,
          """
          CREATE STREAM s (k int, ts timestamptz, WATERMARK FOR ts AS ts - INTERVAL '1 second') WITH (retention = '1 minute');
          CREATE MATERIALIZED VIEW totals AS SELECT k, count(*) AS n FROM s GROUP BY k;
          INSERT INTO counts SELECT window_start, count(*) AS n FROM TUMBLE(s, ts, INTERVAL '1 second') GROUP BY window_start, window_end
            ELSE SIDE OUTPUT late INTO late""");
      long middle = peakKilobytes(server, 2);
      long last = peakKilobytes(server, 1);
      System.out.printf(
          "%d rows; peak resident memory %d kB, then %d kB%n", acknowledged.get(), middle, last);
      assertEquals(acknowledged.toString(), Sql.text(sluice, "SELECT sum(n) FROM totals"));
      LedgerCheck.assertAddsUp(sluice);
      assertTrue(last <= middle * MOST_GROWTH, "the memory grew");
    }
  }

  /** Runs the clients for some thirds of the time, and gives the most memory used so far. */
  private long peakKilobytes(ChildServer server, int thirds) throws Exception {
    long end =
        System.nanoTime() + TimeUnit.SECONDS.toNanos(Long.getLong("loadSeconds")) / 3 * thirds;
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    List<Callable<Boolean>> clients =
        IntStream.range(0, CLIENTS)
            .<Callable<Boolean>>mapToObj(
                client ->
                    () -> {
                      work(server, client, end);
                      return true;
                    })
            .toList();
    try {
      for (Future<Boolean> client : threads.invokeAll(clients)) {
        client.get();
      }
    } finally {
      threads.shutdown();
    }
    return Files.readAllLines(Path.of("/proc/" + server.pid() + "/status")).stream()
        .filter(line -> line.startsWith("VmHWM:"))
        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
        .sum();
  }

  private void work(ChildServer server, int client, long end) throws SQLException {
    try (Connection sluice = server.connect()) {
      for (int rows = 1; System.nanoTime() < end; rows++) {
        Sql.run(sluice, "INSERT INTO s VALUES (" + client + ", now())");
        acknowledged.incrementAndGet();
        if (rows % 20 == 0) {
          assertTrue(
              Long.parseLong(Sql.text(sluice, "SELECT n FROM totals WHERE k = " + client)) >= rows);
        }
      }
    }
  }
}
