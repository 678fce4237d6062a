package sluice.flinktests;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.spi.ToolProvider;
import sluice.flinktests.Logic.Event;
import sluice.jdbc.Appender;
import sluice.jdbc.SluiceConnection;

/**
 * Changes the logic's imports, compiles it against Sluice's API alone, and runs it as continuous
 * queries.
 */
final class OnSluice {
  private static final String QUERIES =
      """
        CREATE STREAM events (id bigint, user_name text, amount int, ts timestamp,
          WATERMARK FOR ts AS ts - INTERVAL '3 seconds');
        CREATE VIEW small AS SELECT * FROM events WHERE amount < 3;
        CREATE VIEW large AS SELECT * FROM events WHERE amount >= 3;

        INSERT INTO split_main SELECT * FROM f_split(TABLE events)
        ELSE SIDE OUTPUT behind INTO split_side SELECT format('(%s,%s)', f0, f1) AS value;
        INSERT INTO timeouts_main SELECT * FROM f_timeouts(TABLE events PARTITION BY user_name)
        ELSE SIDE OUTPUT notes INTO timeouts_side;
        INSERT INTO both_main SELECT * FROM f_both(TABLE small, TABLE large)
        ELSE SIDE OUTPUT notes INTO both_side;
        INSERT INTO balance_main
        SELECT * FROM f_balance(TABLE small PARTITION BY user_name, TABLE large PARTITION BY user_name)
        ELSE SIDE OUTPUT notes INTO balance_side;
        INSERT INTO per_key_main
        SELECT * FROM f_perkey(TABLE TUMBLE(events, ts, INTERVAL '10 seconds') PARTITION BY user_name)
        ELSE SIDE OUTPUT notes INTO per_key_side
        ELSE SIDE OUTPUT late INTO per_key_late SELECT id AS value;
        INSERT INTO everyone_main
        SELECT * FROM f_everyone(TABLE HOP(events, ts, INTERVAL '5 seconds', INTERVAL '10 seconds'))
        ELSE SIDE OUTPUT notes INTO everyone_side;
        """;

  private OnSluice() {}

  /** The rows of the given outputs, as text. */
  static Map<String, List<String>> run(List<Event> history, Iterable<String> names, Path folder)
      throws Exception {
    Path data = folder.resolve("data");
    try (Connection connection = DriverManager.getConnection("jdbc:sluice:embedded:" + data);
        Statement statement = connection.createStatement()) {
      buildJar(folder, data.resolve("plugins").resolve("logic.jar"));
      for (Class<?> function : Logic.class.getClasses()) {
        if (function != Event.class) {
          statement.execute(
              "CREATE FUNCTION f_%s AS '%s' LANGUAGE java USING JAR 'logic.jar'"
                  .formatted(function.getSimpleName(), function.getName()));
        }
      }
      statement.execute(QUERIES);
      try (Appender<Event> appender =
          connection.unwrap(SluiceConnection.class).appender("events", Event.class)) {
        for (Event event : history) {
          appender.append(event);
        }
      }
      statement.execute("ALTER STREAM events ADVANCE WATERMARK TO TIMESTAMP 'infinity'");
      Map<String, List<String>> outputs = new TreeMap<>();
      for (String name : names) {
        List<String> values = new ArrayList<>();
        try (ResultSet rows = statement.executeQuery("SELECT value FROM " + name)) {
          while (rows.next()) {
            values.add(rows.getString(1));
          }
        }
        outputs.put(name, values);
      }
      return outputs;
    }
  }

  private static void buildJar(Path folder, Path jar) throws Exception {
    String forFlink = Files.readString(Path.of("src/test/java/sluice/flinktests/Logic.java"));
    Path source =
        Files.writeString(
            folder.resolve("Logic.java"),
            forFlink.replaceAll("import org\\.apache\\.flink(\\.[a-z]+)+", "import sluice.api"));
    Path api =
        Path.of(sluice.api.Row.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    String classes = folder.resolve("classes").toString();
    tool("javac", "-cp", api.toString(), "-d", classes, source.toString());
    tool("jar", "cf", jar.toString(), "-C", classes, ".");
  }

  private static void tool(String name, String... arguments) {
    assertEquals(
        0, ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments), name);
  }
}
