package sluice.sqltests.property;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.postgresql.PGConnection;
import sluice.sqltests.functions.TestJar;
import sluice.sqltests.functions.fixtures.Shop;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TempFolder;

/**
 * Opens the data folders that releases have written, and carries on from them. {@code
 * -DwriteFormat=NAME} adds one, whose answers are checked against DuckDB as it is written.
 */
class FormatTest {
  private static final int COMMITS_BEFORE = 25;
  private static final int COMMITS_AFTER = 15;

  /** What the scenarios lack: functions, rights, views, a paused query and large commits. */
  private static final String OTHERS =
      """
      CREATE SCHEMA shop;
      CREATE TABLE shop.kinds (id int PRIMARY KEY, flag boolean DEFAULT true, price numeric(30,4) CHECK (price > 0), ratio float8,
        bytes bytea, token uuid, day date, clock time, at timestamptz, span interval, doc jsonb, tags text[],
        twice int GENERATED ALWAYS AS (id * 2) STORED);
      INSERT INTO shop.kinds VALUES (1, false, 12345678901234567890.5, 0.1, '\\x00ff', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
        '1969-07-20', '20:17:40', '1969-07-20 20:17:40+02', '1 month 2 days 3 seconds', '{"a": [1, null]}', '{x,NULL}');
      ALTER TABLE shop.kinds ADD COLUMN note text;
      CREATE VIEW cheap AS SELECT id, twice FROM shop.kinds WHERE price < 10;
      CREATE USER reader;
      GRANT SELECT ON cheap TO reader;
      CREATE STREAM orders (id bigint, customer_name text, amount numeric(10,2), ts timestamp,
        WATERMARK FOR ts AS ts - INTERVAL '5' SECOND) ELSE SIDE OUTPUT malformed INTO bad_orders;
      INSERT INTO seen SELECT * FROM visits(TABLE orders PARTITION BY customer_name) ELSE SIDE OUTPUT quiet INTO quiet;
      INSERT INTO tumbling SELECT * FROM totals(TABLE TUMBLE(orders, ts, INTERVAL '10' SECOND) PARTITION BY customer_name);
      CREATE QUERY resting AS INSERT INTO copies SELECT id FROM orders;
      ALTER QUERY resting PAUSE;
      INSERT INTO orders VALUES (1, 'ann', 5, '2025-01-01 00:00:01'), (2, 'bob', 7, '2025-01-01 00:00:03');
      CREATE STREAM bulk (id int, pad text);
      CREATE MATERIALIZED VIEW pads AS SELECT id, min(length(pad)) AS size FROM bulk GROUP BY id;
      CREATE TABLE numbers AS SELECT id, repeat('x', 60) AS pad FROM generate_series(1, 20000) id""";

  private static final List<String> OTHERS_GO_ON =
      List.of(
          "INSERT INTO shop.kinds (id, price) VALUES (2, 3)",
          "INSERT INTO orders VALUES (3, 'ann', 1, '2025-01-01 00:00:04'), (4, 'eve', 2, '2025-01-01 01:00:00')",
          "INSERT INTO bulk VALUES (1, 'y')",
          "ALTER QUERY resting RESUME",
          "SELECT * FROM shop.kinds",
          "SELECT * FROM cheap",
          "SELECT has_table_privilege('reader', 'cheap', 'SELECT')",
          "SELECT * FROM seen",
          "SELECT * FROM quiet",
          "SELECT * FROM tumbling",
          "SELECT * FROM copies",
          "SELECT count(*), sum(id), sum(length(pad)) FROM bulk",
          "SELECT count(*), sum(id), sum(length(pad)) FROM numbers",
          "SELECT count(*), sum(size) FROM pads",
          "SELECT query, input, outcome, destination, copied, rows FROM sluice.ledger WHERE input <> 'result' AND rows > 0");

  @TestFactory
  List<DynamicTest> queriesCarryOn() throws IOException, SQLException {
    String name = System.getProperty("writeFormat");
    if (name != null) {
      write(Files.createDirectories(FormatFixture.FOLDER).resolve(name + ".zip"));
    }
    try (Stream<Path> archives = Files.list(FormatFixture.FOLDER)) {
      List<DynamicTest> tests =
          archives
              .sorted()
              .map(path -> DynamicTest.dynamicTest(path.toString(), () -> carryOn(path)))
              .toList();
      assertFalse(tests.isEmpty(), "no data folder is kept");
      return tests;
    }
  }

  private static void carryOn(Path archive) throws IOException, SQLException {
    TempFolder folder = TempFolder.create();
    List<FormatFixture.Exchange> script = FormatFixture.unpack(archive, folder.path());
    try (EmbeddedServer server = new EmbeddedServer(folder);
        Connection sluice = server.connect()) {
      for (FormatFixture.Exchange exchange : script) {
        assertEquals(exchange, FormatFixture.Exchange.of(sluice, exchange.sql()));
      }
      LedgerCheck.assertAddsUp(sluice);
    }
  }

  private static void write(Path archive) throws IOException, SQLException {
    if (Files.exists(archive)) {
      throw new FileAlreadyExistsException(archive.toString(), null, "a kept folder never changes");
    }
    History history = new History(1);
    TempFolder data = TempFolder.create();
    FormatFixture.copy(TestJar.FOLDER, data.path().resolve("plugins"));
    try (Oracle oracle = new Oracle();
        TempFolder kept = TempFolder.create();
        EmbeddedServer server = new EmbeddedServer(data)) {
      try (Connection sluice = server.connect()) {
        fill(sluice, history);
      }
      server.restart(folder -> assertDoesNotThrow(() -> FormatFixture.copy(folder, kept.path())));
      try (Connection sluice = server.connect()) {
        List<FormatFixture.Exchange> script = new ArrayList<>();
        for (String sql : goingOn(history)) {
          script.add(FormatFixture.Exchange.of(sluice, sql));
        }
        oracle.compare(sluice, history, "at the end");
        FormatFixture.write(archive, kept.path(), script);
      }
    }
  }

  private static void fill(Connection sluice, History history) throws IOException, SQLException {
    Sql.run(sluice, TestJar.create("visits", Shop.Visits.class));
    Sql.run(sluice, TestJar.create("totals", Shop.Totals.class));
    Sql.run(sluice, OTHERS);
    String lines =
        IntStream.range(0, 300)
            .mapToObj(id -> id + "\t" + "x".repeat(5000) + "\n")
            .collect(Collectors.joining());
    sluice
        .unwrap(PGConnection.class)
        .getCopyAPI()
        .copyIn("COPY bulk FROM STDIN", new StringReader(lines));
    Sql.run(sluice, history.schema());
    Oracle.createQueries(sluice, history, 2);
    for (int commit = 0; commit < COMMITS_BEFORE; commit++) {
      Sql.run(sluice, history.nextCommit());
    }
    // The queries catch up, so that the folder holds their state and not only their input.
    Sql.run(sluice, "SELECT * FROM sluice.ledger");
  }

  private static List<String> goingOn(History history) {
    List<String> statements = new ArrayList<>();
    while (statements.size() < COMMITS_AFTER) {
      statements.add(history.nextCommit());
    }
    statements.add(history.finalWatermark());
    Scenario.all().stream()
        .flatMap(scenario -> scenario.expectations().stream())
        .forEach(expectation -> statements.add("SELECT * FROM " + expectation.table()));
    statements.addAll(OTHERS_GO_ON);
    return statements;
  }
}
