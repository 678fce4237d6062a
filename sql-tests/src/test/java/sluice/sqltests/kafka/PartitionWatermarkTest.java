package sluice.sqltests.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** Event time in a topic of several partitions. Times are seconds since 1970. */
class PartitionWatermarkTest extends KafkaTest {
  private static final String STREAM =
      """
      CREATE STREAM s (t int, ts timestamptz GENERATED ALWAYS AS (to_timestamp(t)) STORED, WATERMARK FOR ts AS ts)
      WITH (%s)""";
  private static final String STATUS =
      "SELECT extract(epoch FROM watermark)::bigint, held_back_by FROM sluice.streams WHERE name = 's'";

  @Test
  void aRowIsJudgedByItsPartitionAndTimeAdvancesByTheLeast() throws Exception {
    String topic = broker.newTopic(2);
    sql.run(STREAM, broker.options(topic, "csv"));
    sql.run(
        """
        INSERT INTO tens SELECT extract(epoch FROM window_end)::int AS t, count(*) FROM TUMBLE(s, ts, INTERVAL '10 seconds') GROUP BY window_end
        ELSE SIDE OUTPUT late INTO late_tens;
        INSERT INTO hops SELECT extract(epoch FROM window_end)::int AS t, count(*) FROM HOP(s, ts, INTERVAL '10 seconds', INTERVAL '20 seconds') GROUP BY window_end
        ELSE SIDE OUTPUT late INTO late_hops;
        INSERT INTO copied SELECT * FROM s;
        INSERT INTO timely SELECT t FROM copied ELSE SIDE OUTPUT late INTO late_copies""");
    broker.send(topic, 0, "1", "25", "22", "12");
    sql.await("4", "SELECT count(*) FROM s");
    assertEquals("null partition 1, which has no rows yet", sql.text(STATUS));
    assertEquals("12 25", sql.text("SELECT t, extract(epoch FROM _watermark)::int FROM late_tens"));
    assertEquals(
        "22 25; 12 25", sql.text("SELECT t, extract(epoch FROM _watermark)::int FROM late_copies"));
    assertEquals("", sql.text("SELECT * FROM tens"));

    sql.restart();
    broker.send(topic, 1, "2", "13");
    sql.await("13 partition 1", STATUS);
    assertEquals("10 2", sql.text("SELECT * FROM tens"));
    broker.send(topic, 1, "60");
    sql.await("25 partition 0", STATUS);
    assertEquals("10 2; 20 1", sql.text("SELECT * FROM tens"));

    sql.run("ALTER STREAM s ADVANCE WATERMARK TO '1970-01-01 00:00:40+00'");
    assertEquals("10 2; 20 3; 30 4; 40 2", sql.text("SELECT * FROM hops"));
    broker.send(topic, 0, "28");
    sql.await("12 25; 28 40", "SELECT t, extract(epoch FROM _watermark)::int FROM late_tens");
  }

  @Test
  void aBacklogMakesNoRowLateHoweverItIsFetched() throws Exception {
    String topic = broker.newTopic(3);
    String options =
        broker.options(topic, "csv")
            + ", idle_timeout = '1 millisecond', 'kafka.max.partition.fetch.bytes' = 1";
    List<ProducerRecord<byte[], byte[]>> messages = new ArrayList<>();
    for (int t = 0; t < 30_000; t++) {
      messages.add(
          TestBroker.message(topic, t % 100 == 0 ? 0 : 1, null, Integer.toString(t * 1000)));
    }
    broker.send(messages);
    sql.run(STREAM, options);
    sql.run("INSERT INTO timely SELECT t FROM s ELSE SIDE OUTPUT late INTO late_rows");
    sql.await("30000", "SELECT count(*) FROM s");
    assertEquals("0", sql.text("SELECT count(*) FROM late_rows"));
  }

  @Test
  void anEmptyPartitionHoldsTimeBackOnlyUntilItIsIdle() throws Exception {
    String topic = broker.newTopic(2);
    broker.send(topic, 0, "1", "10", "19");
    sql.run(STREAM, broker.options(topic, "csv") + ", idle_timeout = '1 hour'");
    sql.run(
        "INSERT INTO tens SELECT extract(epoch FROM window_end)::int AS t, count(*) FROM TUMBLE(s, ts, INTERVAL '10 seconds') GROUP BY window_end");
    sql.await("3", "SELECT count(*) FROM s");
    assertEquals("null partition 1, which has no rows yet", sql.text(STATUS));
    sql.run("ALTER STREAM s SET (idle_timeout = '100 milliseconds')");
    sql.await("10 1; 20 2", "SELECT * FROM tens");
    assertEquals(
        "the clock: every partition is idle",
        sql.text("SELECT held_back_by FROM sluice.streams WHERE name = 's'"));
    broker.send(topic, 1, "5");
    sql.await("late 5", "SELECT tag, data->>'t' FROM sluice.dead_letters");
  }
}
