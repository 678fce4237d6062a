package sluice.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import sluice.database.Database;
import sluice.database.DatabaseOptions;
import sluice.database.session.Cancellation;
import sluice.database.session.Identity;
import sluice.database.session.Session;

/**
 * {@code sluice demo}: runs the script {@code demo.sql}, whose paragraphs are statements, and
 * prints each with its answer.
 */
@Command(
    name = "demo",
    description =
        "Routes some orders to main and side tables in a throwaway database, and shows the results.")
final class DemoCommand implements Callable<Integer> {
  @Override
  public Integer call() throws IOException {
    Path folder = Files.createTempDirectory("sluice-demo");
    try {
      run(folder, System.out);
    } finally {
      delete(folder);
    }
    return 0;
  }

  private static void run(Path folder, PrintStream out) throws IOException {
    DatabaseOptions options = DatabaseOptions.defaults();
    Identity identity = new Identity(1, Identity.SLUICE, Identity.SLUICE);
    try (Database database = Database.open(folder, options);
        Session session =
            new Session(
                database,
                options.clock(),
                identity,
                Map.of(),
                new PrintingClient(out),
                new Cancellation())) {
      for (String statement : script().strip().split("\n\n", -1)) {
        out.println(statement);
        session.query(statement);
        out.println();
      }
    }
    out.println(
        "To go on by yourself, run ./sluice serve, and then psql postgresql://sluice@127.0.0.1:5454/sluice");
  }

  private static String script() throws IOException {
    try (InputStream script = requireNonNull(DemoCommand.class.getResourceAsStream("demo.sql"))) {
      return new String(script.readAllBytes(), UTF_8);
    }
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
