package sluice.sqltests.property;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.SQLException;
import sluice.sqltests.harness.Sql;

/**
 * A {@link History}, each commit of which also adds a row to a journal that shows how far it got.
 */
final class HistoryWorkload implements Workload {
  private final History history;
  private int acknowledged;
  private String unsettled = "";

  HistoryWorkload(History history, Connection sluice) throws SQLException {
    this.history = history;
    Oracle.execute(sluice, history.schema() + "; CREATE STREAM journal (n int)");
    Oracle.createQueries(sluice, history, 2);
  }

  @Override
  public void write(Connection sluice) throws SQLException {
    unsettled = history.nextCommit();
    settle(sluice);
  }

  @Override
  public void check(Connection sluice, boolean refused) throws SQLException {
    int found = Integer.parseInt(Sql.text(sluice, "SELECT count(*) FROM journal"));
    if (found == acknowledged + 1 && !unsettled.isEmpty() && !refused) {
      acknowledged++;
      unsettled = "";
    }
    assertEquals(acknowledged, found, "commits of the history");
    if (!unsettled.isEmpty()) {
      settle(sluice);
    }
  }

  private void settle(Connection sluice) throws SQLException {
    if (unsettled.startsWith("ALTER")) {
      // It cannot share a commit, and doing it twice changes nothing.
      Oracle.execute(sluice, unsettled);
    } else {
      Oracle.execute(
          sluice,
          "BEGIN; %s; INSERT INTO journal VALUES (%d); COMMIT"
              .formatted(unsettled.replaceAll("^BEGIN; |; COMMIT$", ""), acknowledged));
      acknowledged++;
    }
    unsettled = "";
  }
}
