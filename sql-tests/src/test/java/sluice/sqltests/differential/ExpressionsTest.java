package sluice.sqltests.differential;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.postgresql.jdbc.PgResultSet;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.ScratchPostgres;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;
import sluice.values.function.Coercions;
import sluice.values.resolve.Routine;
import sluice.values.type.SqlType;

/**
 * Runs random expressions on Sluice and on PostgreSQL, which must agree on value, type and
 * SQLSTATE. {@code -Dseed=n} tries others, and {@code -Drounds=n} more of them.
 */
class ExpressionsTest {
  private static final long SEED = Long.getLong("seed", 1);
  private static final int ROUNDS = Integer.getInteger("rounds", 1);

  /** The refusals that docs/types.md lists. */
  private static final Pattern DOCUMENTED =
      Pattern.compile("NaN or infinity|more than one dimension|age of an infinite");

  private static final List<AutoCloseable> OPEN = new ArrayList<>();
  private static Connection postgres;
  private static Connection sluice;

  private final Random random = new Random(SEED);
  private final List<String> differences = new ArrayList<>();

  /** A result's type and values, or an error's SQLSTATE and message. */
  private record Answer(boolean failed, String kind, List<String> values) {}

  @BeforeAll
  static void start() throws SQLException {
    postgres = prepare(new ScratchPostgres());
    sluice = prepare(new EmbeddedServer());
  }

  @AfterAll
  static void stop() throws Exception {
    for (AutoCloseable each : OPEN) {
      each.close();
    }
  }

  @AfterEach
  void agree() {
    assertTrue(
        differences.isEmpty(),
        () ->
            differences.size()
                + " differences with seed "
                + SEED
                + ":\n"
                + String.join("\n", differences));
  }

  @Test
  void everyFunctionOnColumns() {
    RandomExpressions expressions = new RandomExpressions(random, false);
    for (int round = 0; round < ROUNDS; round++) {
      // Overloads that share a method differ little, so a round tries one of them.
      List<Routine> routines = new ArrayList<>(RandomExpressions.ROUTINES);
      Collections.shuffle(routines, random);
      Set<Method> tried = new HashSet<>();
      for (Routine routine : routines) {
        // A series between two of the samples would be endless.
        if (routine.name().equals("generate_series") || !tried.add(routine.method())) {
          continue;
        }
        String call = expressions.call(routine, 1);
        compareRows(
            routine.returnsSet() ? "SELECT f.* FROM samples, " + call + " AS f" : select(call),
            RandomExpressions.INEXACT.matcher(routine.signature()).matches());
      }
    }
  }

  @Test
  void writtenExpressions() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("expressions.txt")) {
      new String(in.readAllBytes(), UTF_8)
          .lines()
          .forEach(line -> compare("SELECT " + line, false));
    }
  }

  @Test
  void casts() {
    RandomExpressions expressions = new RandomExpressions(random, false);
    for (SqlType from : Samples.TYPES) {
      for (SqlType to : Samples.TYPES) {
        if (Coercions.allows(from, to, Coercions.Context.EXPLICIT) || random.nextInt(4) < ROUNDS) {
          compareRows(select("CAST(" + expressions.leaf(from) + " AS " + to + ")"), false);
        }
      }
    }
  }

  @Test
  void nestedExpressionsOnColumns() {
    RandomExpressions expressions = new RandomExpressions(random, false);
    for (int i = 0; i < 100 * ROUNDS; i++) {
      compareRows(select(expressions.any(2 + i % 2)), false);
    }
  }

  @Test
  void nestedExpressionsOnConstants() {
    RandomExpressions expressions = new RandomExpressions(random, true);
    for (int i = 0; i < 100 * ROUNDS; i++) {
      compare("SELECT " + expressions.any(1 + i % 3), false);
    }
  }

  @Test
  void overloadResolution() {
    RandomExpressions expressions = new RandomExpressions(random, false);
    for (int i = 0; i < 300 * ROUNDS; i++) {
      Routine routine =
          RandomExpressions.ROUTINES.get(random.nextInt(RandomExpressions.ROUTINES.size()));
      if (!routine.returnsSet()) {
        compare(select(expressions.looseCall(routine)) + " LIMIT 0", false);
      }
    }
  }

  private static Connection prepare(TestServer server) throws SQLException {
    OPEN.add(server);
    Connection connection = server.connect();
    OPEN.add(0, connection);
    Sql.run(connection, "SET TimeZone = 'America/New_York'");
    Sql.run(connection, Samples.table(new Random(SEED)));
    return connection;
  }

  private static String select(String expression) {
    return "SELECT " + expression + " FROM samples";
  }

  /** An error hides the other rows, so then each row is compared by itself. */
  private void compareRows(String query, boolean inexact) {
    Answer expected = ask(postgres, query);
    if (expected.failed() && expected.kind().startsWith("42")) {
      compare(query, inexact);
    } else if (expected.failed() || !same(expected, ask(sluice, query), inexact)) {
      int before = differences.size();
      for (int id = 0; id < Samples.ROWS && differences.size() == before; id++) {
        compare(query + " WHERE id = " + id, inexact);
      }
      if (!expected.failed() && differences.size() == before) {
        compare(query, inexact);
      }
    }
  }

  private void compare(String query, boolean inexact) {
    Answer expected = ask(postgres, query);
    Answer actual = ask(sluice, query);
    boolean refused = actual.failed() && DOCUMENTED.matcher(actual.values().get(0)).find();
    if (!refused && !same(expected, actual, inexact)) {
      differences.add(
          query.replaceAll("/\\*.\\*/", "")
              + "\n  PostgreSQL: "
              + expected.kind()
              + " "
              + expected.values()
              + "\n  Sluice:     "
              + actual.kind()
              + " "
              + actual.values());
    }
  }

  private static boolean same(Answer expected, Answer actual, boolean inexact) {
    if (!expected.kind().equals(actual.kind())) {
      return false;
    }
    return expected.failed()
        || (inexact ? rounded(expected).equals(rounded(actual)) : expected.equals(actual));
  }

  private static List<Float> rounded(Answer answer) {
    return answer.values().stream()
        .map(value -> value == null ? null : Float.valueOf(value))
        .toList();
  }

  private static Answer ask(Connection connection, String query) {
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      ResultSet result =
          statement.executeQuery(
              connection == postgres ? RandomExpressions.withoutFolding(query) : query);
      int width = result.getMetaData().getColumnCount();
      List<String> values = new ArrayList<>();
      while (result.next()) {
        for (int column = 1; column <= width; column++) {
          values.add(result.getString(column));
        }
      }
      return new Answer(
          false, "type " + result.unwrap(PgResultSet.class).getColumnOID(width), values);
    } catch (SQLException refused) {
      return new Answer(
          true,
          refused.getSQLState(),
          List.of(refused.getMessage().lines().findFirst().orElse("")));
    }
  }
}
