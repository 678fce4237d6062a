package sluice.sqltests.load;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sluice.database.request.Outcome;
import sluice.sqltests.harness.Tool;

/** Reaching the server, and options from the environment. */
class CommandTest extends LoadTest {
  @Test
  void takesBothFormsOfUrl() throws Exception {
    for (String url :
        List.of(
            "postgresql://sluice:p%40ss@127.0.0.1:%s/sluice",
            "jdbc:postgresql://127.0.0.1:%s/sluice?user=sluice&password=x")) {
      Outcome outcome =
          run(
              Map.of(),
              "load",
              file("id\n1\n").toString(),
              "--into",
              "$t",
              "--url",
              url.replace("%s", String.valueOf(server.port())));
      assertEquals(0, outcome.status(), outcome.output());
    }
    assertEquals("1; 1", rows());
  }

  @Test
  void neverPrintsAPassword() throws Exception {
    String host = "127.0.0.1:" + server.port();
    String file = file("id\n1\n").toString();
    String port = "--port=" + server.port();
    for (List<String> more :
        List.of(
            List.of("--url", "postgresql://sluice:secret@" + host + "/absent"),
            List.of("--url", "postgresql://sluice:secret%@" + host),
            List.of("--url", "jdbc:other://" + host + "?password=secret"),
            List.of(port, "--ulr=postgresql://sluice:secret@" + host),
            List.of(port, "jdbc:postgresql://" + host + "/sluice?password=secret"))) {
      Outcome outcome =
          run(
              Map.of(),
              Stream.concat(Stream.of("load", file, "--into", "$t"), more.stream())
                  .toArray(String[]::new));
      assertNotEquals(0, outcome.status(), outcome.output());
      assertFalse(outcome.output().contains("secret"), outcome.output());
    }
  }

  @Test
  void theCommandLineOutranksTheEnvironment() throws Exception {
    String file = file("1,03/04/2026\n").toString();
    String port = String.valueOf(server.port());
    String url = "postgresql://127.0.0.1:" + port;
    assertEquals(
        0,
        run(
                Map.of("SLUICE_PORT", "0", "SLUICE_HEADER", "false", "SLUICE_DATE_ORDER", "dmy"),
                "load",
                file,
                "--into",
                "$t",
                "--url",
                url)
            .status());
    assertEquals(
        0,
        run(
                Map.of(
                    "SLUICE_URL", "nonsense", "SLUICE_HEADER", "true", "SLUICE_DATE_ORDER", "dmy"),
                "load",
                file,
                "--into",
                "$t",
                "--port",
                port,
                "--no-header",
                "--date-order",
                "mdy")
            .status());
    assertEquals(
        2, run(Map.of(), "load", file, "--into", "$t", "--port", port, "--url", url).status());
    assertEquals("1 2026-04-03; 1 2026-03-04", rows());
  }

  @Test
  void readsStandardInputOfMoreThanItsHeap() throws Exception {
    try (Tool load =
        Tool.start(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx64m",
            "-cp",
            System.getProperty("java.class.path"),
            "sluice.server.cli.Main",
            "load",
            "-",
            "--into",
            "piped",
            "--port",
            String.valueOf(server.port()))) {
      load.type("day,note\n");
      for (int block = 0; block < 80; block++) {
        load.type(("03/04/2026," + "x".repeat(1000) + "\n").repeat(1000));
      }
      load.type("13/04/2026,last\n");
      assertSays("standard input.*day first.*Loaded 80001 rows", load.finish(0));
    }
    assertEquals("2026-04-03 2026-04-13", sql("SELECT min(day), max(day) FROM piped"));
  }
}
