package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import sluice.database.DatabaseOptions;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.ManualClock;
import sluice.sqltests.harness.Sql;

/** What runs in the background outlasts an {@link Error}. */
@Timeout(120)
class BackgroundWorkTest {
  @Test
  void theJanitorOutlastsAnError() throws SQLException, InterruptedException {
    ManualClock time = new ManualClock("2026-01-01T00:00:00Z");
    CountDownLatch errors = new CountDownLatch(2);
    Clock failing =
        new Clock() {
          @Override
          public Instant instant() {
            if (Thread.currentThread().getName().equals("sluice-janitor")
                && errors.getCount() > 0) {
              errors.countDown();
              throw new OutOfMemoryError("made up by the test");
            }
            return time.instant();
          }

          @Override
          public ZoneId getZone() {
            return time.getZone();
          }

          @Override
          public Clock withZone(ZoneId zone) {
            return this;
          }
        };
    try (EmbeddedServer server = new EmbeddedServer(DatabaseOptions.defaults().withClock(failing));
        Connection connection = server.connect()) {
      errors.await();
      Sql.run(
          connection,
          """
          CREATE STREAM s (ts timestamp, WATERMARK FOR ts AS ts) WITH (idle_timeout = '1 second');
          INSERT INTO counts SELECT count(*) AS n FROM TABLE(TUMBLE(TABLE s, DESCRIPTOR(ts), INTERVAL '1 minute')) GROUP BY window_start, window_end;
          INSERT INTO s VALUES ('2025-01-01')""");
      Sql.run(connection, "BEGIN; DECLARE c CURSOR FOR SUBSCRIBE counts");
      // Only the janitor can move the watermark that fires the window.
      String fired = "";
      while (fired.isEmpty()) {
        time.advance(Duration.ofMinutes(1));
        fired = Sql.text(connection, "FETCH 1 c WITH (timeout = '300 milliseconds')");
      }
      assertEquals("1", fired);
    }
  }
}
