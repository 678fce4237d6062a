package sluice.sqltests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.session.Version;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.Tool;

/** Runs {@code ./sluice} as a user does, from another folder. */
class LauncherTest {
  private static final String LAUNCHER = Path.of("../sluice").toAbsolutePath().toString();

  @TempDir private Path folder;
  @TempDir private Path temp;

  /** The first use may build. */
  @BeforeAll
  static void printsItsVersion() throws IOException {
    assertTrue(Tool.run(LAUNCHER, "--version").endsWith("Sluice " + Version.SLUICE));
  }

  @Test
  void theDemoShowsMainAndSideTablesAndLeavesNothing() throws IOException {
    try (Tool demo = launch(Map.of(), "demo")) {
      String output = demo.finish(0).replaceAll(" +", " ");
      assertTrue(output.contains(" 5 | Elif | 42.10 |"), output);
      assertTrue(output.contains(" 2 | Brian | -4.50 |"), output);
      assertTrue(
          output.contains(" 4 | Dana | 18.75 | 2026-01-01 10:00:07 | 2026-01-01 10:00:15"), output);
      assertTrue(output.contains(" main_query | kept | main | 3"), output);
    }
    assertEquals(List.of(), names(temp));
    assertEquals(List.of(), names(folder));
  }

  @Test
  void aServerKeepsItsPortAndFolderAndStopsCleanly() throws IOException, SQLException {
    try (Tool server = launch(Map.of("SLUICE_PORT", "0"), "serve")) {
      int port = ChildServer.awaitPort(server.output());
      assertEquals(
          "sluice: port " + port + " is in use; choose another with --port",
          refusal(1, "serve", "--data", "other", "--port", "" + port));
      assertTrue(refusal(1, "serve", "--port", "0").matches("sluice: .*sluice-data.* in use.*"));
      assertEquals(List.of("sluice-data"), names(folder));
      try (Connection connection = connect(port)) {
        Sql.run(connection, "CREATE TABLE t (a int); INSERT INTO t VALUES (1)");
        Sql.run(connection, "BEGIN; INSERT INTO t VALUES (2)");
        server.signal("TERM");
        assertTrue(server.finish(0).endsWith("Stopped"));
      }
    }
    try (Tool server =
            launch(
                Map.of("SLUICE_DATA", "sluice-data", "SLUICE_PORT", "1"), "serve", "--port", "0");
        Connection connection = connect(ChildServer.awaitPort(server.output()))) {
      assertEquals("1", Sql.text(connection, "SELECT a FROM t"));
    }
    assertEquals(List.of(), names(temp), "kill -9 left something in the temp folder");
  }

  @Test
  void aMistakeGetsOneLine() throws IOException {
    assertTrue(refusal(2, "serve", "--port", "many").matches("sluice: .*--port.*many.*"));
    assertEquals("sluice: --port must be from 0 to 65535", refusal(1, "serve", "--port", "70000"));
    Files.writeString(folder.resolve("file"), "");
    assertTrue(refusal(1, "serve", "--port", "0", "--data", "file").matches("sluice: .*file.*"));
  }

  private String refusal(int status, String... arguments) throws IOException {
    try (Tool tool = launch(Map.of(), arguments)) {
      return tool.finish(status);
    }
  }

  private Tool launch(Map<String, String> environment, String... arguments) throws IOException {
    ProcessBuilder command = new ProcessBuilder(LAUNCHER).directory(folder.toFile());
    command.command().addAll(List.of(arguments));
    // The JVM prints a line of its own for each variable that gives it options.
    command
        .environment()
        .keySet()
        .removeIf(name -> name.startsWith("SLUICE_") || name.matches(".*JAVA.*_OPTIONS"));
    command.environment().putAll(environment);
    command.environment().put("JAVA_OPTS", "-Xmx256m -Djava.io.tmpdir=" + temp);
    return new Tool(command);
  }

  private static Connection connect(int port) throws SQLException {
    return DriverManager.getConnection(
        "jdbc:postgresql://127.0.0.1:" + port + "/sluice?user=sluice");
  }

  private static List<String> names(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }
}
