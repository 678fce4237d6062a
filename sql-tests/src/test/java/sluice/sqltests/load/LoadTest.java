package sluice.sqltests.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import sluice.server.cli.Main;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TempFolder;

/**
 * Runs {@code sluice load} against a server that the tests of a class share. Each test has a name
 * of its own to load into.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class LoadTest {
  final EmbeddedServer server = new EmbeddedServer();
  private final TempFolder folder = TempFolder.create();
  private Connection connection;
  private int tests;
  private int files;

  /** Stands for the test's own name in SQL and in options. */
  private String name;

  record Outcome(int status, String output) {}

  @BeforeAll
  void connect() throws SQLException {
    connection = server.connect();
  }

  @BeforeEach
  void takeName() {
    name = "t" + ++tests;
  }

  @AfterAll
  void stop() throws SQLException {
    connection.close();
    server.close();
    folder.close();
  }

  String sql(String sql) throws SQLException {
    return Sql.text(connection, sql.replace("$t", name));
  }

  String rows() throws SQLException {
    return sql("SELECT * FROM $t");
  }

  String columns() throws SQLException {
    return sql(
        "SELECT attname, atttypid::regtype FROM pg_attribute WHERE attrelid = '$t'::regclass AND attnum > 0 ORDER BY attnum");
  }

  Path file(byte[] content) throws IOException {
    return Files.write(folder.path().resolve("file" + ++files), content);
  }

  Path file(String content) throws IOException {
    return file(content.getBytes(UTF_8));
  }

  /** Loads a file, and returns the report. */
  String load(Path file, String... options) {
    Outcome outcome = attempt(file, options);
    assertEquals(0, outcome.status(), outcome.output());
    return outcome.output();
  }

  /** Checks that a load fails with one line in which the pattern is found. */
  void assertRefused(String pattern, Path file, String... options) {
    Outcome outcome = attempt(file, options);
    assertEquals(1, outcome.status(), outcome.output());
    assertEquals(1, outcome.output().lines().count(), outcome.output());
    assertSays(pattern, outcome.output());
  }

  static void assertSays(String pattern, String output) {
    assertTrue(Pattern.compile(pattern, Pattern.DOTALL).matcher(output).find(), output);
  }

  Outcome run(Map<String, String> environment, String... arguments) {
    StringWriter output = new StringWriter();
    PrintWriter writer = new PrintWriter(output, true);
    int status =
        Main.commandLine(environment)
            .setOut(writer)
            .setErr(writer)
            .execute(
                Arrays.stream(arguments)
                    .map(argument -> argument.replace("$t", name))
                    .toArray(String[]::new));
    return new Outcome(status, output.toString());
  }

  private Outcome attempt(Path file, String... options) {
    return run(
        Map.of(),
        Stream.concat(
                Stream.of(
                    "load",
                    file.toString(),
                    "--into",
                    "$t",
                    "--port",
                    String.valueOf(server.port())),
                Stream.of(options))
            .toArray(String[]::new));
  }
}
