package sluice.sqltests.logic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.net.JarURLConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.TestServer;

/**
 * Runs files of SQLite's sqllogictest suite, each on a fresh server: {@code select1} to {@code
 * select3}, or those whose path holds a match of {@code -Dlogic=pattern}.
 */
@Tag("slow")
class LogicSuiteTest {
  private static final Pattern CHOSEN =
      Pattern.compile(System.getProperty("logic", "select[123]\\.test"));
  private static final int FAILURES_SHOWN = 20;

  @TestFactory
  List<DynamicTest> files() throws IOException {
    JarFile suite =
        ((JarURLConnection)
                requireNonNull(getClass().getResource("/test/select1.test")).openConnection())
            .getJarFile();
    List<DynamicTest> tests =
        suite.stream()
            .filter(
                file -> file.getName().endsWith(".test") && CHOSEN.matcher(file.getName()).find())
            .sorted(Comparator.comparing(JarEntry::getName))
            .map(file -> dynamicTest(file.getName(), () -> check(suite, file)))
            .toList();
    assertFalse(tests.isEmpty(), "No file matches");
    return tests;
  }

  private static void check(JarFile suite, JarEntry file) throws IOException, SQLException {
    List<LogicRecord> records =
        LogicRecord.parse(
            new String(suite.getInputStream(file).readAllBytes(), UTF_8).lines().toList());
    try (TestServer server = new EmbeddedServer();
        Connection connection = server.connect()) {
      LogicRun run = LogicRun.of(records, connection);
      System.out.printf(
          "%s: %d passed, %d failed, %d index statements skipped%n",
          file.getName(), run.passed(), run.failures().size(), run.skipped());
      assertEquals(
          records.size() - run.skipped(),
          run.passed(),
          () ->
              run.failures().stream()
                  .limit(FAILURES_SHOWN)
                  .collect(Collectors.joining("\n", "\n", "\n")));
    }
  }
}
