package sluice.sqltests.slt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;

/** One run of a case on a fresh server. It goes on past a failed step, so as to report them all. */
final class CaseRun {
  private static final Pattern SHAPES_SESSION =
      Pattern.compile("(?i)\\s*(SET|RESET|DISCARD|PREPARE|DEALLOCATE)\\b[^;]*;?\\s*");

  private final Case subject;
  private final Variant variant;
  private final TestServer server;
  private final List<String> sessionSetUp = new ArrayList<>();
  private Connection connection;

  private CaseRun(Case subject, Variant variant, TestServer server) throws SQLException {
    this.subject = subject;
    this.variant = variant;
    this.server = server;
    connection = connect();
  }

  /** Runs a case on a fresh server, which it then closes. */
  static void check(Case subject, Variant variant, TestServer server)
      throws SQLException, IOException {
    try (server) {
      CaseRun run = new CaseRun(subject, variant, server);
      List<String> problems = run.runSteps();
      assertTrue(
          problems.isEmpty(),
          () ->
              problems.size()
                  + " failed ("
                  + variant.label()
                  + ")\n"
                  + String.join("\n", problems));
      try (Connection fresh = run.connect()) {
        LedgerCheck.assertAddsUp(fresh);
      }
    }
  }

  private List<String> runSteps() throws SQLException, IOException {
    List<String> problems = new ArrayList<>();
    for (Step step : subject.steps()) {
      String problem;
      try {
        problem = Expectations.checkAnswer(step, perform(step));
      } catch (SQLException error) {
        problem = Expectations.checkError(step, error);
      }
      if (problem != null) {
        problems.add(
            "%s:%d: %.200s\n  %s"
                .formatted(subject.file().getFileName(), step.line(), step.sql(), problem));
      }
    }
    connection.close();
    return problems;
  }

  private Sql.Answer perform(Step step) throws SQLException, IOException {
    MultiRowInsert insert = splitOf(step);
    if (step.kind().equals("crash")) {
      sessionSetUp.clear();
      restart();
    } else if (step.kind().equals("copy")) {
      try (InputStream data = copyData(step)) {
        connection.unwrap(BaseConnection.class).getCopyAPI().copyIn(step.sql(), data);
      }
    } else if (insert != null) {
      Sql.run(connection, insert.singles().get(0));
      for (String single : insert.singles().subList(1, insert.singles().size())) {
        restart();
        Sql.run(connection, single);
      }
    } else {
      Sql.Answer answer = Sql.run(connection, step.sql());
      if (SHAPES_SESSION.matcher(step.sql()).matches() && isOutsideTransaction()) {
        sessionSetUp.add(step.sql());
      }
      return answer;
    }
    return new Sql.Answer(List.of(), List.of());
  }

  private @Nullable MultiRowInsert splitOf(Step step) throws SQLException {
    if (variant != Variant.ROW_BY_ROW
        || !step.splittable()
        || !step.head().equals(List.of("statement", "ok"))
        || !isOutsideTransaction()) {
      return null;
    }
    MultiRowInsert insert = MultiRowInsert.of(step.sql());
    boolean intoStream =
        insert != null
            && Sql.run(connection, "SHOW STREAMS").rows().stream()
                .anyMatch(row -> row.get(0).equalsIgnoreCase(insert.target()));
    return intoStream ? insert : null;
  }

  private InputStream copyData(Step step) throws IOException {
    if (step.head().size() == 1 || step.failure() != null) {
      return new ByteArrayInputStream(
          step.body().stream()
              .map(line -> line + "\n")
              .collect(Collectors.joining())
              .getBytes(UTF_8));
    }
    String name = step.head().get(1);
    InputStream file = Files.newInputStream(subject.file().resolveSibling(name));
    return name.endsWith(".gz") ? new GZIPInputStream(file) : file;
  }

  private boolean isOutsideTransaction() throws SQLException {
    return connection.unwrap(BaseConnection.class).getTransactionState() == TransactionState.IDLE;
  }

  private void restart() throws SQLException {
    server.restart();
    connection.close();
    connection = connect();
    for (String statement : sessionSetUp) {
      Sql.run(connection, statement);
    }
  }

  private Connection connect() throws SQLException {
    return server.connect("preferQueryMode=simple", "socketTimeout=180");
  }
}
