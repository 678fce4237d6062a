package sluice.sqltests.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The database while its broker is down. */
@Tag("slow")
class OutageTest extends KafkaTest {
  @Test
  void theRestWorksTheStatusSaysWhyAndNothingIsLost() throws Exception {
    String topic = broker.newTopic(1);
    String impatient = ", kafka.request.timeout.ms = 1000";
    String options = broker.options(topic, "csv") + impatient;
    sql.run(
        "CREATE STREAM given (id int) WITH (retention = '1 millisecond'); CREATE STREAM probe (id int) WITH (retention = '1 millisecond')");
    sql.run("CREATE SINK k FROM given WITH (%s)", options);
    sql.run(
        "CREATE SINK doomed FROM given WITH (%s)",
        broker.options(broker.newTopic(1), "csv") + impatient);
    sql.run("CREATE STREAM s (id int) WITH (%s); INSERT INTO given VALUES (1)", options);
    sql.await("1", "SELECT * FROM s");
    sql.awaitSinks();

    broker.kill();
    sql.run(
        "INSERT INTO given VALUES (2); TRUNCATE given; INSERT INTO given VALUES (3); INSERT INTO probe VALUES (0)");
    sql.await("", "SELECT * FROM probe");
    assertEquals(
        "08006", sql.failure("CREATE STREAM newest (id int) WITH (%s, start = 'latest')", options));
    assertTrue(
        sql.warning("CREATE STREAM again (id int) WITH (%s)", options).contains("keeps trying"));
    sql.await(
        "retrying t",
        "SELECT status, error LIKE 'could not connect to Kafka at 127.0.0.1%%' FROM sluice.streams WHERE name = 's'");
    sql.await(
        "retrying 2 t",
        "SELECT status, lag, error LIKE 'could not connect%%' FROM sluice.sinks WHERE name = 'k'");
    assertTrue(sql.warning("DROP SINK doomed").contains("2 rows unsent"));
    sql.restart();

    broker.start();
    sql.await("1; 2; 3", "SELECT * FROM s");
    sql.await("1; 2; 3", "SELECT * FROM again");
    sql.await(
        "running null; running null",
        "SELECT status, error FROM sluice.sinks; SELECT status, error FROM sluice.streams WHERE name = 's'");
    sql.await("", "SELECT * FROM given");
  }
}
