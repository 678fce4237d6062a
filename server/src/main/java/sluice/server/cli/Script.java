package sluice.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import org.postgresql.PGConnection;

/**
 * A resource whose paragraphs are statements. The lines after the first of a {@code COPY} are its
 * data.
 */
record Script(String resource) {
  /** Prints each statement with its answer. */
  void runOnThrowawayServer(PrintStream out) throws IOException, SQLException {
    try (ThrowawayServer throwaway = new ThrowawayServer(0, null);
        Connection connection = throwaway.connect()) {
      run(connection, out);
    }
  }

  void run(Connection connection, PrintStream out) throws IOException, SQLException {
    for (String paragraph : text().strip().split("\n\n", -1)) {
      out.println(paragraph);
      run(paragraph, connection, out);
      out.println();
    }
  }

  private static void run(String paragraph, Connection connection, PrintStream out)
      throws IOException, SQLException {
    if (paragraph.startsWith("COPY")) {
      String[] parts = paragraph.split("\n", 2);
      connection
          .unwrap(PGConnection.class)
          .getCopyAPI()
          .copyIn(parts[0], new StringReader(parts[1]));
      return;
    }
    try (Statement statement = connection.createStatement()) {
      if (statement.execute(paragraph)) {
        ResultTable.lines(statement.getResultSet()).forEach(out::println);
      }
      for (SQLWarning notice = statement.getWarnings();
          notice != null;
          notice = notice.getNextWarning()) {
        out.println("NOTICE:  " + notice.getMessage());
      }
    }
  }

  private String text() throws IOException {
    try (InputStream script = requireNonNull(Script.class.getResourceAsStream(resource))) {
      return new String(script.readAllBytes(), UTF_8);
    }
  }
}
