package sluice.sqltests.promises;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.StringReader;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.Sql;

/** Input beyond each limit, and clients that hold on, against a server with a small heap. */
class LimitsTest {
  private static final byte[] MEGABYTE = ("x".repeat(1023) + "\n").repeat(1024).getBytes(UTF_8);

  private static ChildServer server;
  private static Connection sluice;

  @BeforeAll
  static void start() throws SQLException {
    server = new ChildServer("-Xmx256m", "-XX:+ExitOnOutOfMemoryError");
    sluice = server.connect();
  }

  @AfterAll
  static void stop() throws SQLException {
    sluice.close();
    server.close();
  }

  @AfterEach
  void theServerStillAnswers() throws SQLException {
    assertEquals("1", Sql.text(sluice, "SELECT 1"));
  }

  @Test
  void aStatementThatIsTooLong() throws SQLException {
    try (Connection other = server.connect()) {
      assertEquals("54000", Sql.failure(other, "SELECT '" + "x".repeat(65 << 20) + "'"));
    }
  }

  @Test
  void aQuoteThatIsNeverClosed() throws SQLException {
    Sql.run(sluice, "CREATE STREAM quoted (t text)");
    SQLException refusal =
        assertThrows(
            SQLException.class,
            () -> copy(sluice, "COPY quoted FROM STDIN (FORMAT csv)", "\"", 300).endCopy());
    assertEquals("54000", refusal.getSQLState());
  }

  @Test
  void aRecordThatIsTooLongForTheHeapIsDiverted() throws Exception {
    Sql.run(sluice, "CREATE STREAM lines (t text) ELSE SIDE OUTPUT malformed INTO long_lines");
    sluice
        .unwrap(PGConnection.class)
        .getCopyAPI()
        .copyIn("COPY lines FROM STDIN", new StringReader("x".repeat(30 << 20) + "\nshort\n"));
    assertEquals(
        "short; 54000", Sql.text(sluice, "SELECT t FROM lines; SELECT _code FROM long_lines"));
  }

  @Test
  void nesting() {
    assertEquals(
        "54001", Sql.failure(sluice, "SELECT " + "(".repeat(100_000) + "1" + ")".repeat(100_000)));
    assertEquals("54001", Sql.failure(sluice, "SELECT " + "NOT ".repeat(100_000) + "true"));
    assertEquals("54001", Sql.failure(sluice, "SELECT 1" + " + 1".repeat(100_000)));
    assertEquals("54001", Sql.failure(sluice, "SELECT repeat('[', 1000000)::jsonb"));
  }

  @Test
  void nestingInARecord() throws SQLException {
    Sql.run(sluice, "CREATE STREAM documents (d jsonb)");
    String record = "{\"d\":" + "[".repeat(100_000) + "]".repeat(100_000) + "}\n";
    SQLException refusal =
        assertThrows(
            SQLException.class,
            () ->
                sluice
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn("COPY documents FROM STDIN (FORMAT json)", new StringReader(record)));
    assertEquals("54001", refusal.getSQLState());
  }

  @Test
  void digits() {
    for (String number :
        List.of(
            "repeat('9', 5000000)::numeric",
            "'1e999999999'::numeric",
            "10::numeric ^ 999999999",
            "repeat('9', 5000000)::jsonb",
            "'1e999999999'::jsonb",
            "9".repeat(5_000_000))) {
      assertEquals("22003", Sql.failure(sluice, "SELECT " + number), number.substring(0, 15));
    }
  }

  @Test
  void windowsOfOneRow() throws SQLException {
    Sql.run(sluice, "CREATE STREAM timed (ts timestamp, WATERMARK FOR ts AS ts)");
    assertEquals(
        "54000",
        Sql.failure(
            sluice,
            "INSERT INTO hops SELECT window_start FROM HOP(timed, ts, INTERVAL '1 second', INTERVAL '1 day')"));
  }

  @Test
  void aRegularExpressionThatBacktracks() {
    assertEquals("2201B", Sql.failure(sluice, "SELECT repeat('a', 100) ~ '^(.*a){20}b'"));
  }

  @Test
  void aComputedValueThatIsTooLong() {
    assertEquals("54000", Sql.failure(sluice, "SELECT repeat('x', 2000000000)"));
  }

  @Test
  void openCursors() throws SQLException {
    try (Connection other = server.connect()) {
      other.setAutoCommit(false);
      assertEquals(
          "54000",
          Sql.failure(
              other,
              IntStream.rangeClosed(0, 1000)
                  .mapToObj(n -> "DECLARE c" + n + " CURSOR FOR SELECT 1")
                  .collect(Collectors.joining(";"))));
    }
  }

  @Test
  void openTransactionsSpillWhenTheyHaveUsedUpTheirMemory() throws SQLException {
    Sql.run(sluice, "CREATE TABLE held (n int)");
    String many = "INSERT INTO held SELECT generate_series(1, 200000)";
    try (Connection first = server.connect();
        Connection second = server.connect()) {
      first.setAutoCommit(false);
      Sql.run(first, many);
      Sql.run(second, many);
      Sql.run(sluice, "INSERT INTO held VALUES (1)");
      first.rollback();
      Sql.run(second, many);
    }
    assertEquals("400001", Sql.text(sluice, "SELECT count(*) FROM held"));
  }

  @Test
  void moreThanTheHeapPassesAnOpenTransactionAnIdleSubscriberAndAQueryThatIsBehind()
      throws SQLException {
    Sql.run(
        sluice,
        "CREATE STREAM flood (t text); CREATE QUERY sizes AS INSERT INTO sizes SELECT length(t) AS n FROM flood; ALTER QUERY sizes PAUSE");
    try (Connection subscriber = server.connect();
        Connection writer = server.connect()) {
      subscriber
          .unwrap(PGConnection.class)
          .getCopyAPI()
          .copyOut("COPY (SUBSCRIBE flood) TO STDOUT");
      writer.setAutoCommit(false);
      copy(writer, "COPY flood FROM STDIN", "", 300).endCopy();
      assertEquals(
          "1", Sql.text(sluice, "INSERT INTO flood VALUES ('y'); SELECT count(*) FROM flood"));
      writer.commit();
      assertEquals(
          String.valueOf(300 * 1024 + 1),
          Sql.text(sluice, "ALTER QUERY sizes RESUME; SELECT count(*) FROM sizes"));
    }
  }

  private static CopyIn copy(Connection connection, String sql, String start, int megabytes)
      throws SQLException {
    CopyIn copy = connection.unwrap(PGConnection.class).getCopyAPI().copyIn(sql);
    copy.writeToCopy(start.getBytes(UTF_8), 0, start.length());
    for (int sent = 0; sent < megabytes; sent++) {
      copy.writeToCopy(MEGABYTE, 0, MEGABYTE.length);
    }
    return copy;
  }
}
