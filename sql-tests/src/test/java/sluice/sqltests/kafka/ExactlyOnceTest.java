package sluice.sqltests.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.TestServer;

/**
 * Sends messages, some of them poison, through four partitions, a query and sinks, while the server
 * is killed five times and the broker once. {@code -Dmessages=1000000} sets their number.
 */
@Tag("slow")
class ExactlyOnceTest extends KafkaTest {
  private static final int MESSAGES = Integer.getInteger("messages", 60_000);
  private static final int PARTITIONS = 4;
  private static final int ROUNDS = 6;
  private static final int BROKER_ROUND = 3;
  private static final Pattern ID = Pattern.compile("id\\D+(\\d+)");

  /** What becomes of a message. */
  private enum Fate {
    MAIN,
    INVALID,
    POISON;

    static Fate of(int id) {
      return id % 101 == 0 ? POISON : id % 7 == 0 ? INVALID : MAIN;
    }
  }

  @Override
  TestServer server() {
    return new ChildServer();
  }

  @Test
  @Timeout(900)
  void everyMessageArrivesExactlyOnce() throws Exception {
    String input = broker.newTopic(PARTITIONS);
    sql.run(
        """
        CREATE STREAM orders (id bigint, amount numeric(10,2), ts timestamp, WATERMARK FOR ts AS ts)
        WITH (%s, epoch = 'seconds') ELSE SIDE OUTPUT malformed INTO poison;
        INSERT INTO main SELECT * FROM orders
        ELSE SIDE OUTPUT invalid WHEN amount <= 0 INTO invalid
        ELSE SIDE OUTPUT late INTO late_orders""",
        broker.options(input, "json"));
    Map<Fate, String> outputs = new EnumMap<>(Fate.class);
    for (Fate fate : Fate.values()) {
      outputs.put(fate, broker.newTopic(PARTITIONS));
      sql.run(
          "CREATE SINK %s FROM %1$s WITH (%s)", fate, broker.options(outputs.get(fate), "json"));
    }

    for (int round = 0; round < ROUNDS; round++) {
      int from = (int) ((long) MESSAGES * round / ROUNDS);
      int to = (int) ((long) MESSAGES * (round + 1) / ROUNDS);
      broker.send(
          IntStream.range(from, (from + to) / 2).mapToObj(id -> message(input, id)).toList());
      // The blow falls while this round's messages are on their way.
      sql.await("t", "SELECT sum(sent) > %d FROM sluice.sinks", from);
      broker.send(IntStream.range((from + to) / 2, to).mapToObj(id -> message(input, id)).toList());
      if (round == BROKER_ROUND) {
        broker.kill();
        broker.start();
      } else {
        sql.restart();
      }
    }

    sql.await(Integer.toString(MESSAGES), "SELECT sum(rows + malformed) FROM sluice.partitions");
    sql.await("t", "SELECT sum(sent) >= %d AND sum(lag) = 0 FROM sluice.sinks", MESSAGES);
    assertEquals(
        "0; 0",
        sql.text("SELECT count(*) FROM late_orders; SELECT count(*) FROM sluice.dead_letters"));
    BitSet seen = new BitSet();
    outputs.forEach(
        (fate, topic) ->
            broker.read(
                topic,
                message -> {
                  Matcher found = ID.matcher(message.value().replace("invalid", ""));
                  assertTrue(found.find(), message.value());
                  int id = Integer.parseInt(found.group(1));
                  assertEquals(Fate.of(id), fate, message.value());
                  assertFalse(seen.get(id), () -> "twice: " + message.value());
                  seen.set(id);
                }));
    assertEquals(MESSAGES, seen.nextClearBit(0), "the first message that is missing");
  }

  private static ProducerRecord<byte[], byte[]> message(String topic, int id) {
    String amount =
        switch (Fate.of(id)) {
          case MAIN -> "12.50";
          case INVALID -> "-1";
          case POISON -> "oops";
        };
    return TestBroker.message(
        topic,
        id % PARTITIONS,
        null,
        "{\"id\": " + id + ", \"amount\": " + amount + ", \"ts\": " + id + "}");
  }
}
