package com.example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import sluice.jdbc.Appender;
import sluice.jdbc.SluiceConnection;
import sluice.jdbc.Subscription;

/** The examples on a real server, which loads them from {@code target/examples.jar}. */
@Timeout(120)
class ExamplesTest {
  private static final String ORDERS =
      """
        CREATE STREAM orders (order_id bigint, customer text, amount numeric(10,2), placed_at timestamp,
          WATERMARK FOR placed_at AS placed_at - INTERVAL '5 seconds');
        """;

  @TempDir Path folder;
  private Server server;
  private Connection connection;
  private SluiceConnection sluice;

  @BeforeEach
  void start() throws Exception {
    server = new Server(folder);
    connection = server.connect();
    sluice = connection.unwrap(SluiceConnection.class);
  }

  @AfterEach
  void kill() throws SQLException {
    server.kill();
    connection.close();
  }

  @Test
  void integersGoOnAndTheirLabelsGoAside() throws SQLException {
    execute(
        """
        CREATE STREAM numbers (value integer);
        CREATE FUNCTION label AS 'com.example.Labels' LANGUAGE java USING JAR 'examples.jar';

        CREATE QUERY labelling AS INSERT INTO main SELECT * FROM label(TABLE numbers)
        ALSO SIDE OUTPUT labels INTO labels;

        INSERT INTO numbers VALUES (1), (2), (3);
        """);
    assertEquals(List.of(1, 2, 3), all(sluice.subscribe("main", Integer.class)));
    assertEquals(
        List.of("number 1", "number 2", "number 3"),
        all(sluice.getSideOutput("labelling", Labels.LABELS)));
  }

  @Test
  void oddAndEvenNumbersGoToTwoTagsAndMainGetsThemAll() throws SQLException {
    execute(
        """
        CREATE STREAM numbers (value integer);
        CREATE FUNCTION parity AS 'com.example.Parity' LANGUAGE java USING JAR 'examples.jar';

        CREATE QUERY sorting AS INSERT INTO main SELECT * FROM parity(TABLE numbers)
        ALSO SIDE OUTPUT odd INTO odd_numbers
        ALSO SIDE OUTPUT even INTO even_numbers;

        INSERT INTO numbers SELECT generate_series(1, 5);
        """);
    assertEquals(List.of(1, 2, 3, 4, 5), all(sluice.subscribe("main", Integer.class)));
    assertEquals(List.of(1, 3, 5), all(sluice.getSideOutput("sorting", Parity.ODD)));
    assertEquals(List.of(2, 4), all(sluice.getSideOutput("sorting", Parity.EVEN)));
  }

  @Test
  void ordersAreSplitAndReadBackAsRecords() throws SQLException {
    execute(ORDERS);
    execute(
        """
        CREATE FUNCTION check_orders AS 'com.example.CheckOrders' LANGUAGE java USING JAR 'examples.jar';

        CREATE QUERY checking AS INSERT INTO main SELECT * FROM check_orders(TABLE orders)
        ELSE SIDE OUTPUT "invalid-orders" INTO invalid_orders
        ELSE SIDE OUTPUT "late-orders" INTO late_orders;
        """);
    Order valid = order(1, "ann", "25.00", "10:00:10");
    Order invalid = order(2, "bob", "-1.00", "10:00:11");
    Order onTheWatermark = order(3, "cy", "8.50", "10:00:06");
    Order late = order(4, "di", "12.00", "10:00:05");
    append(valid, invalid, onTheWatermark, late);
    assertEquals(List.of(valid, onTheWatermark), all(sluice.subscribe("main", Order.class)));
    assertEquals(List.of(invalid), all(sluice.getSideOutput("checking", CheckOrders.INVALID)));
    assertEquals(List.of(late), all(sluice.getSideOutput("checking", CheckOrders.LATE)));
  }

  @Test
  void aTimeoutFiresAfterTheServerIsKilled() throws Exception {
    execute(ORDERS);
    execute(
        """
        CREATE FUNCTION quiet AS 'com.example.QuietCustomers' LANGUAGE java USING JAR 'examples.jar';

        CREATE QUERY watching AS INSERT INTO main SELECT * FROM quiet(TABLE orders PARTITION BY customer)
        ELSE SIDE OUTPUT "timed-out" INTO quiet_customers;
        """);
    Order bobsOnly = order(2, "bob", "9.00", "10:05:00");
    append(order(1, "ann", "5.00", "10:00:00"), bobsOnly, order(3, "ann", "7.00", "10:45:00"));
    assertEquals(List.of(), all(sluice.getSideOutput("watching", QuietCustomers.TIMED_OUT)));

    kill();
    start();

    append(order(4, "cy", "3.00", "11:30:00"));
    assertEquals(
        List.of(bobsOnly), all(sluice.getSideOutput("watching", QuietCustomers.TIMED_OUT)));
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private void append(Order... orders) throws SQLException {
    try (Appender<Order> appender = sluice.appender("orders", Order.class)) {
      for (Order order : orders) {
        appender.append(order);
      }
    }
  }

  private static Order order(long id, String customer, String amount, String time) {
    return new Order(
        id, customer, new BigDecimal(amount), Instant.parse("2020-01-01T" + time + "Z"));
  }

  /**
   * A subscription starts with the effects of every write before it, so nothing need be waited for.
   */
  private static <T> List<T> all(Subscription<T> subscription) throws SQLException {
    try (subscription) {
      List<T> rows = new ArrayList<>();
      for (T row = subscription.poll(Duration.ZERO);
          row != null;
          row = subscription.poll(Duration.ZERO)) {
        rows.add(row);
      }
      return rows;
    }
  }
}
