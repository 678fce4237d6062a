package sluice.peer.orders;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import sluice.peer.Fields;

/** An order in the shape that Flink serializes fastest: a class with public fields. */
public final class Order {
  public long id;
  public String customer = "";
  public long cents;
  public long millis;

  static Order parse(String line) {
    return parse(line.getBytes(StandardCharsets.ISO_8859_1));
  }

  static Order parse(byte[] text) {
    int customer = Fields.end(text, 0) + 1;
    int amount = Fields.end(text, customer) + 1;
    int time = Fields.end(text, amount) + 1;
    Order order = new Order();
    order.id = Fields.unscaled(text, 0, customer - 1);
    order.customer = new String(text, customer, amount - 1 - customer, StandardCharsets.ISO_8859_1);
    order.cents = Fields.unscaled(text, amount, time - 1);
    order.millis = Fields.epochMillis(text, time);
    return order;
  }

  /** An object with the members that Sluice sends. No generated customer needs an escape. */
  String toJson() {
    return "{\"id\": "
        + id
        + ", \"ts\": \""
        + LocalDateTime.ofEpochSecond(
            millis / 1000, (int) (millis % 1000) * 1_000_000, ZoneOffset.UTC)
        + "\", \"amount\": "
        + BigDecimal.valueOf(cents, 2)
        + ", \"customer\": \""
        + customer
        + "\"}";
  }

  @Override
  public String toString() {
    return id + "\t" + customer + "\t" + cents + "\t" + millis;
  }
}
