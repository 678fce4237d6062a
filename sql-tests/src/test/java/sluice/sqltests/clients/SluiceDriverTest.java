package sluice.sqltests.clients;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGStatement;
import sluice.api.OutputTag;
import sluice.api.Row;
import sluice.jdbc.Appender;
import sluice.jdbc.SluiceConnection;
import sluice.jdbc.SluiceDriver;
import sluice.jdbc.Start;
import sluice.jdbc.Subscription;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.Sql;

/** The {@code jdbc:sluice:} driver against a real server. */
@Timeout(120)
class SluiceDriverTest {
  private static final OutputTag<Order> BIG = new OutputTag<>("big") {};

  private final EmbeddedServer server = new EmbeddedServer();
  private Connection connection;
  private SluiceConnection sluice;

  record Order(long orderId, BigDecimal amount) {}

  enum Colour {
    RED,
    GREEN
  }

  record Everything(
      boolean flag,
      short small,
      Integer whole,
      float single,
      double wide,
      BigDecimal exact,
      Colour colour,
      String doc,
      UUID id,
      LocalDate day,
      LocalTime clock,
      LocalDateTime local,
      Instant moment,
      Duration span,
      List<String> words,
      Set<Instant> moments) {}

  @BeforeEach
  void connect() throws SQLException {
    connection =
        DriverManager.getConnection("jdbc:sluice://127.0.0.1:" + server.port() + "/sluice");
    sluice = connection.unwrap(SluiceConnection.class);
    Sql.run(
        connection,
        "CREATE STREAM orders (order_id bigint, amount numeric(10,2) CHECK (amount >= 0), note text DEFAULT 'none'); CREATE QUERY split AS INSERT INTO main SELECT * FROM orders ELSE SIDE OUTPUT big WHEN amount > 100 INTO big_orders");
  }

  @AfterEach
  void stop() throws SQLException {
    connection.close();
    server.close();
  }

  @Test
  void aSideOutputIsLiveAndResumes() throws SQLException {
    Sql.run(connection, "INSERT INTO orders VALUES (1, 500), (2, 5), (3, 600)");
    long offset;
    try (Subscription<Order> big = sluice.getSideOutput("split", BIG);
        Subscription<Order> latest = sluice.getSideOutput("split", BIG, Start.latest())) {
      assertEquals(order(1, 500), big.take());
      offset = big.offset();
      assertEquals(order(3, 600), big.take());
      assertNull(big.poll(Duration.ZERO));
      Sql.run(connection, "INSERT INTO orders VALUES (4, 700)");
      assertEquals(order(4, 700), big.take());
      assertEquals(order(4, 700), latest.take());
    }
    try (Subscription<Order> big = sluice.getSideOutput("split", BIG, Start.after(offset))) {
      assertEquals(List.of(3L, 4L), big.stream().limit(2).map(Order::orderId).toList());
    }
  }

  @Test
  void tagsThatShareATableAreToldApartOrRefused() throws SQLException {
    String query =
        "CREATE QUERY %1$s AS INSERT INTO rest SELECT * FROM orders ELSE SIDE OUTPUT small WHEN amount < 10 INTO %1$s %2$s ELSE SIDE OUTPUT big WHEN amount > 100 INTO %1$s %2$s;";
    Sql.run(
        connection,
        query.formatted("tagged", "SELECT *, _tag")
            + query.formatted("mixed", "")
            + "INSERT INTO orders VALUES (1, 5), (2, 500)");
    try (Subscription<Order> big = sluice.getSideOutput("tagged", BIG)) {
      assertEquals(order(2, 500), big.take());
    }
    refused("42702", "_tag", () -> sluice.getSideOutput("mixed", BIG));
  }

  @Test
  void aTableGivesItsChanges() throws SQLException {
    Sql.run(
        connection,
        "CREATE TABLE \"Odd \"\"name\" (k int PRIMARY KEY, v text); INSERT INTO \"Odd \"\"name\" VALUES (1, 'a')");
    try (Subscription<Row> rows = sluice.subscribe("\"Odd \"\"name\"", Row.class)) {
      Sql.run(connection, "UPDATE \"Odd \"\"name\" SET v = 'b'");
      List<String> seen = new ArrayList<>();
      for (int i = 0; i < 3; i++) {
        seen.add(rows.take().getField("v") + " " + rows.isDeletion());
      }
      assertEquals(List.of("a false", "a true", "b false"), seen);
    }
  }

  @Test
  void everyTypeGoesInAndComesBack() throws SQLException {
    Sql.run(
        connection,
        "CREATE STREAM things (flag boolean, small smallint, whole int, single real, wide float8, exact numeric, colour varchar(9), doc jsonb, id uuid, day date, clock time, local timestamp, moment timestamptz, span interval, words text[], moments timestamptz[])");
    Instant moment = Instant.parse("1969-12-31T23:59:59.123456Z");
    List<Everything> things =
        List.of(
            new Everything(
                true,
                (short) -3,
                7,
                1.5f,
                -2.25,
                new BigDecimal("-12345678901234567890.120"),
                Colour.GREEN,
                "{\"a\": \"é\"}",
                new UUID(-1, 2),
                LocalDate.of(1900, 2, 3),
                LocalTime.of(23, 59, 1, 1000),
                LocalDateTime.of(2030, 1, 2, 3, 4),
                moment,
                Duration.ofHours(-49).minusMillis(1500),
                Arrays.asList("x,\"y", null),
                Set.of(moment)),
            new Everything(
                false,
                (short) 0,
                null,
                0,
                0,
                null,
                null,
                null,
                null,
                LocalDate.MAX,
                null,
                LocalDateTime.MIN,
                Instant.MAX,
                null,
                List.of(),
                null));
    try (Appender<Everything> appender = sluice.appender("things", Everything.class)) {
      for (Everything thing : things) {
        appender.append(thing);
      }
    }
    try (Subscription<Everything> read = sluice.subscribe("public.things", Everything.class)) {
      assertEquals(things, read.stream().limit(2).toList());
    }
  }

  @Test
  void anAppenderStoresAllOrNothingBetweenFlushes() throws SQLException {
    try (Appender<Order> appender = sluice.appender("orders", Order.class)) {
      for (int id = 0; id < 30_000; id++) {
        appender.append(order(id, 1));
      }
      refused("22000", "null", () -> appender.append(null));
      assertEquals(30_000, appender.flush());
      appender.append(order(1, 1));
      appender.append(order(2, -1));
      refused("23514", "check constraint", appender::flush);
      for (int id = 0; id < 30_000; id++) {
        appender.append(order(id, 1));
      }
      appender.discard();
      appender.append(order(3, 3));
    }
    assertEquals("30001 none", Sql.text(connection, "SELECT count(*), min(note) FROM main"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void discardingKeepsTheTransaction(boolean byJdbc) throws SQLException {
    if (byJdbc) {
      connection.setAutoCommit(false);
    } else {
      Sql.run(connection, "BEGIN");
    }
    try (Appender<Order> appender = sluice.appender("orders", Order.class)) {
      appender.append(order(1, 1));
      appender.flush();
      for (int amount : List.of(1, -1)) {
        for (int id = 0; id < 15_000; id++) {
          appender.append(order(id, amount));
        }
        appender.discard();
      }
      appender.append(order(2, -1));
      refused("23514", "check constraint", appender::flush);
      appender.discard();
      appender.append(order(3, 3));
    }
    Sql.run(connection, "COMMIT");
    assertEquals("1; 3", Sql.text(connection, "SELECT order_id FROM main"));
  }

  @Test
  void everyWayBackLeadsToTheSameConnection() throws SQLException {
    try (Statement statement = connection.createStatement();
        PreparedStatement prepared = connection.prepareStatement("SELECT 1");
        ResultSet rows = prepared.executeQuery();
        ResultSet schemas = connection.getMetaData().getSchemas()) {
      assertSame(sluice, statement.getConnection().unwrap(SluiceConnection.class));
      assertSame(connection, prepared.getConnection());
      assertSame(prepared, rows.getStatement());
      assertSame(connection, connection.getMetaData().getConnection());
      assertSame(connection, schemas.getStatement().getConnection());
      assertEquals(5, ((PGStatement) prepared).getPrepareThreshold());
    }
    refused("08001", "null", () -> new SluiceDriver().acceptsURL(null));
    refused("08001", "null", () -> new SluiceDriver().connect(null, null));
  }

  @Test
  void whatDoesNotFitIsRefusedByName() throws SQLException {
    record Wrong(String orderId) {}
    refused("42804", "orderId", () -> sluice.subscribe("orders", Wrong.class));
    refused("42804", "flag", () -> sluice.appender("orders", Everything.class));
    refused(
        "42704",
        "[big]",
        () -> sluice.getSideOutput("split", new OutputTag<>("other", Order.class)));
    refused("42704", "missing", () -> sluice.getSideOutput("missing", BIG));
    refused("42P01", "nowhere", () -> sluice.subscribe("nowhere", Order.class));
    refused("08001", "URL", () -> DriverManager.getConnection("jdbc:sluice:orders"));
    Sql.run(connection, "INSERT INTO orders VALUES (NULL, 1), (2, 2)");
    try (Subscription<Order> orders = sluice.subscribe("orders", Order.class)) {
      refused("22000", "order_id", orders::take);
      assertEquals(order(2, 2), orders.take());
    }
  }

  @Test
  void closingTheConnectionEndsAWaitingSubscription() throws Exception {
    Subscription<Order> big = sluice.getSideOutput("split", BIG);
    CompletableFuture<Long> rows = CompletableFuture.supplyAsync(() -> big.stream().count());
    connection.close();
    assertEquals(0, rows.get());
  }

  @Test
  void anEmbeddedDatabaseAdmitsOnlyItsOwnProcess(@TempDir Path folder) throws SQLException {
    String url = "jdbc:sluice:embedded:" + folder.resolve("data");
    try (Connection first = DriverManager.getConnection(url);
        Connection second = DriverManager.getConnection(url + "/../data")) {
      Sql.run(first, "CREATE STREAM s (value int); INSERT INTO s VALUES (7)");
      try (Subscription<Integer> values =
          second.unwrap(SluiceConnection.class).subscribe("s", Integer.class)) {
        assertEquals(7, values.take());
      }
      String address = first.getMetaData().getURL();
      refused("28000", "embedded", () -> DriverManager.getConnection(address + "?user=sluice"));
      refused(
          "28000",
          "embedded",
          () ->
              DriverManager.getConnection(
                  address + "?user=sluice&options=-c%20sluice.secret=guess"));
    }
    try (Connection again = DriverManager.getConnection(url)) {
      assertEquals("7", Sql.text(again, "SELECT * FROM s"));
    }
  }

  private static Order order(long id, int amount) {
    return new Order(id, BigDecimal.valueOf(amount).setScale(2));
  }

  private static void refused(String state, String words, Executable action) {
    SQLException refusal = assertThrows(SQLException.class, action);
    assertEquals(state, refusal.getSQLState(), refusal.getMessage());
    assertTrue(refusal.getMessage().contains(words), refusal.getMessage());
  }
}
