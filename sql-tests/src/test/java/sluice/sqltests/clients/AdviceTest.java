package sluice.sqltests.clients;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import org.junit.jupiter.api.Test;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.Sql;

/** The notices and plans that tell a user what a query will do. */
class AdviceTest {
  @Test
  void noticesNameWhatToWriteInstead() throws SQLException {
    try (EmbeddedServer server = new EmbeddedServer();
        Connection connection = server.connect()) {
      Sql.run(connection, "CREATE STREAM s (id int, ts timestamptz, WATERMARK FOR ts AS ts)");
      String hourly =
          "SELECT window_start, window_end AS till, count(*) FROM TUMBLE(s, ts, INTERVAL '1 hour') GROUP BY 1, 2";
      Sql.run(connection, "INSERT INTO hours " + hourly);
      String rollup =
          "INSERT INTO days SELECT count(*) FROM TUMBLE(hours, %s, INTERVAL '1 day') GROUP BY window_start, window_end";
      assertTrue(
          notices(connection, rollup.formatted("till"))
              .contains("moves each window into the next"));
      assertFalse(notices(connection, rollup.formatted("window_start")).contains("next"));
      assertTrue(
          notices(connection, "INSERT INTO hours " + hourly.replace("1 hour", "2 hours"))
              .contains("made for other windows"));
      String latest =
          "CREATE MATERIALIZED VIEW %s AS SELECT DISTINCT ON (id) * FROM s ORDER BY id, ts DESC%s";
      assertTrue(notices(connection, latest.formatted("a", "")).contains("_offset DESC"));
      assertFalse(
          notices(connection, latest.formatted("b", ", _offset DESC")).contains("_offset DESC"));
    }
  }

  @Test
  void explainAndShowCreateNameTheZone() throws SQLException {
    try (EmbeddedServer server = new EmbeddedServer();
        Connection connection = server.connect()) {
      Sql.run(
          connection,
          "SET TIME ZONE 'Europe/Oslo'; CREATE STREAM s (ts timestamptz, WATERMARK FOR ts AS ts)");
      String query =
          "SELECT count(*) FROM TUMBLE(s, ts, INTERVAL '1 month'%s) GROUP BY window_start, window_end";
      String named = query.formatted(", time_zone => 'Asia/Tokyo'");
      assertTrue(Sql.text(connection, "EXPLAIN " + named).contains("in time zone Asia/Tokyo"));
      assertTrue(
          Sql.text(connection, "EXPLAIN INSERT INTO t " + named)
              .contains("windows of 1 mon in time zone Asia/Tokyo"));
      Sql.run(connection, "CREATE QUERY q AS INSERT INTO t " + query.formatted(""));
      Sql.run(connection, "SET TIME ZONE 'UTC'");
      assertTrue(
          Sql.text(connection, "SHOW CREATE QUERY q")
              .endsWith("/* created in time zone Europe/Oslo */"));
    }
  }

  private static String notices(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
      StringBuilder text = new StringBuilder();
      for (SQLWarning notice = statement.getWarnings();
          notice != null;
          notice = notice.getNextWarning()) {
        text.append(notice.getMessage()).append('\n');
      }
      return text.toString();
    }
  }
}
