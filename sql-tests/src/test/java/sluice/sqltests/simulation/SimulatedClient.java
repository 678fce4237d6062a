package sluice.sqltests.simulation;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import sluice.database.Database;
import sluice.database.session.Cancellation;
import sluice.database.session.Identity;
import sluice.database.session.Session;
import sluice.database.session.TextClient;
import sluice.database.session.TransactionStatus;
import sluice.values.error.SqlException;

/** A session that is used without a socket, from a simulated thread. */
final class SimulatedClient implements AutoCloseable {
  private final Cancellation cancellation = new Cancellation();
  private final Session session;
  private final List<List<String>> rows = new ArrayList<>();
  private String tag = "";

  /** The rows and the last tag of some statements, or the error of the first that failed. */
  record Answer(List<List<String>> rows, String tag, SqlException error) {
    /** The SQLSTATE, or nothing. */
    String code() {
      return error == null ? "" : error.state().code();
    }

    /** The SQLSTATE, or else the rows, or else the tag. */
    @Override
    public String toString() {
      if (error != null) {
        return code();
      }
      return rows.isEmpty()
          ? tag
          : rows.stream().map(row -> String.join(" ", row)).collect(Collectors.joining("; "));
    }
  }

  SimulatedClient(Database database, String user) {
    TextClient client =
        new TextClient() {
          @Override
          protected void row(List<String> values) {
            rows.add(values);
          }

          @Override
          public void complete(String ended) {
            tag = ended;
          }
        };
    session =
        new Session(
            database,
            Clock.fixed(Instant.EPOCH, ZoneOffset.UTC),
            new Identity(1, database.catalog().access().user(user).orElseThrow(), Identity.SLUICE),
            Map.of(),
            client,
            cancellation);
  }

  Answer run(String sql) {
    rows.clear();
    cancellation.clear();
    try {
      session.query(sql);
      return new Answer(List.copyOf(rows), tag, null);
    } catch (SqlException error) {
      session.fail();
      return new Answer(List.of(), "", error);
    }
  }

  Cancellation cancellation() {
    return cancellation;
  }

  TransactionStatus status() {
    return session.status();
  }

  @Override
  public void close() {
    session.close();
  }
}
