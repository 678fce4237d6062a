package sluice.sqltests.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import sluice.sqltests.harness.Tool;

/** Runs the console's own tests, in headless Chromium, on {@code ./sluice demo --live}. */
@Tag("slow")
class ConsoleTest {
  private static final Path ROOT = Path.of("..").toAbsolutePath();

  @TempDir private Path temp;

  @Test
  @Timeout(600)
  void theConsoleWorksOnTheLiveDemo() throws IOException {
    Tool.require("Chromium", "chromium", "--version");
    Tool.require(
        "Playwright", "test", "-d", ROOT.resolve("server/node_modules/playwright-core").toString());
    ProcessBuilder live =
        new ProcessBuilder(ROOT.resolve("sluice").toString(), "demo", "--live", "--port", "0");
    live.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + temp);
    try (Tool demo = new Tool(live)) {
      ProcessBuilder tests =
          new ProcessBuilder(
              "node", ROOT.resolve("server/src/test/browser/console.test.js").toString());
      tests
          .environment()
          .put(
              "CONSOLE_URL",
              demo.output()
                  .lines()
                  .filter(line -> line.startsWith("  Console "))
                  .findFirst()
                  .orElseThrow()
                  .replaceFirst(".* ", ""));
      try (Tool browser = new Tool(tests)) {
        String report = browser.finish(0);
        assertTrue(Pattern.compile("\\bpass [1-9]").matcher(report).find(), report);
      }
      demo.signal("TERM");
      assertTrue(demo.finish(0).contains("psql postgresql://sluice@127.0.0.1:"));
    }
    try (Stream<Path> left = Files.list(temp)) {
      assertEquals(List.of(), left.toList());
    }
  }
}
