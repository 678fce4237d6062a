package sluice.sqltests.property;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.SQLException;
import sluice.sqltests.harness.Sql;

/** Creates and drops a query with its two tables, which must come and go together. */
final class DefinitionsWorkload implements Workload {
  private int acknowledged;

  DefinitionsWorkload(Connection sluice) throws SQLException {
    Oracle.execute(sluice, "CREATE STREAM seeds (n int); INSERT INTO seeds VALUES (0), (1), (2)");
  }

  @Override
  public void write(Connection sluice) throws SQLException {
    Oracle.execute(
        sluice,
        (acknowledged % 2 == 0
                ? "CREATE QUERY made_$ AS INSERT INTO made_$_main SELECT 1 / n AS q FROM seeds ELSE SIDE OUTPUT error INTO made_$_side"
                : "DROP STREAM made_$_main, made_$_side CASCADE")
            .replace("$", String.valueOf(acknowledged / 2)));
    acknowledged++;
  }

  @Override
  public void check(Connection sluice, boolean refused) throws SQLException {
    String found =
        Sql.text(
            sluice,
            "SELECT name FROM sluice.queries WHERE name LIKE 'made%' UNION ALL SELECT name FROM sluice.streams WHERE name LIKE 'made%' ORDER BY 1");
    if (!refused && found.equals(after(acknowledged + 1))) {
      acknowledged++;
    }
    assertEquals(after(acknowledged), found);
    if (!found.isEmpty()) {
      assertEquals(
          "2; 1",
          Sql.text(
              sluice,
              "SELECT count(*) FROM made_%1$d_main; SELECT count(*) FROM made_%1$d_side"
                  .formatted(acknowledged / 2)));
    }
  }

  private static String after(int statements) {
    return statements % 2 == 0
        ? ""
        : "made_%1$d; made_%1$d_main; made_%1$d_side".formatted(statements / 2);
  }
}
