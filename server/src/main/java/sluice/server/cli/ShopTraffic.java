package sluice.server.cli;

import java.io.IOException;
import java.io.StringReader;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;

/**
 * Orders and payments for {@code shop.sql}, some of them wrong in each way that it provides for.
 */
final class ShopTraffic {
  private static final Duration BETWEEN_ORDERS = Duration.ofMillis(8);

  /** The history that the shop starts with, and the most that it makes up for after a pause. */
  private static final Duration HISTORY = Duration.ofSeconds(90);

  private static final int LONGEST_PAYMENT_MILLIS = 15_000;
  private static final List<String> COUNTRIES =
      List.of("BR", "CA", "DE", "IN", "JP", "KE", "MX", "NO");

  private record Payment(long order, Instant time) {}

  private final CopyManager copy;
  private final Clock clock;
  private final Random random = new Random(1);
  private final PriorityQueue<Payment> payments =
      new PriorityQueue<>(Comparator.comparing(Payment::time));
  private Instant next = Instant.MIN;
  private long lastOrder;

  ShopTraffic(Connection connection, Clock clock) throws SQLException {
    copy = connection.unwrap(PGConnection.class).getCopyAPI();
    this.clock = clock;
  }

  /** Sends what has happened since the last call. */
  void send() throws SQLException, IOException {
    Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
    if (next.isBefore(now.minus(HISTORY))) {
      next = now.minus(HISTORY);
    }
    StringBuilder orders = new StringBuilder();
    for (; next.isBefore(now); next = next.plus(BETWEEN_ORDERS)) {
      orders.append(order(next.minusMillis(delayMillis()))).append('\n');
    }
    StringBuilder paid = new StringBuilder();
    while (!payments.isEmpty() && payments.element().time().isBefore(now)) {
      Payment payment = payments.remove();
      paid.append(payment.order()).append(',').append(payment.time()).append('\n');
    }
    copy.copyIn(
        "COPY orders (id, country, amount, items, discount, ts) FROM STDIN (FORMAT csv)",
        new StringReader(orders.toString()));
    copy.copyIn(
        "COPY payments (order_id, ts) FROM STDIN (FORMAT csv)", new StringReader(paid.toString()));
  }

  /** Most orders come at once, and the rest have a long tail. */
  private long delayMillis() {
    return chance(0.45) ? 0 : (long) Math.exp(6.8 + 1.35 * random.nextGaussian());
  }

  private String order(Instant time) {
    long id = ++lastOrder;
    if (chance(0.86)) {
      payments.add(new Payment(id, time.plusMillis(random.nextInt(LONGEST_PAYMENT_MILLIS))));
    }
    long cents = (long) Math.exp(8.3 + random.nextGaussian()) * (chance(0.05) ? -1 : 1);
    return String.join(
        ",",
        Long.toString(id),
        chance(0.04) ? "XX" : COUNTRIES.get(random.nextInt(COUNTRIES.size())),
        chance(0.004) ? "n/a" : BigDecimal.valueOf(cents, 2).toPlainString(),
        Integer.toString(chance(0.02) ? 0 : 1 + random.nextInt(4)),
        chance(0.01) ? "ten" : chance(0.2) ? "10" : "0",
        time.toString());
  }

  private boolean chance(double probability) {
    return random.nextDouble() < probability;
  }
}
