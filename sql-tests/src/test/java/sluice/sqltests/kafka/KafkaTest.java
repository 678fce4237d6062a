package sluice.sqltests.kafka;

import java.sql.SQLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.TestServer;

/** A fresh server for each test, beside the shared broker. */
@ExtendWith(TestBroker.Shared.class)
abstract class KafkaTest {
  TestBroker broker;
  Client sql;

  @BeforeEach
  void start(TestBroker shared) throws SQLException {
    broker = shared;
    sql = new Client(server());
  }

  @AfterEach
  void stop() throws SQLException {
    sql.close();
  }

  TestServer server() {
    return new EmbeddedServer();
  }
}
