package sluice.benchmarks.run;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyOut;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;
import sluice.sqltests.harness.Tool;

/** A session on Sluice or PostgreSQL. Closing it stops the server. */
public final class SqlClient implements AutoCloseable {
  private final TestServer server;
  private final Connection connection;

  public SqlClient(TestServer server) throws SQLException {
    this.server = server;
    try {
      connection = server.connect();
    } catch (SQLException failure) {
      server.close();
      throw failure;
    }
  }

  /** Runs statements, and returns their rows as text. */
  public String run(String sql) throws SQLException {
    return Sql.text(connection, sql);
  }

  /** Sends the CSV file of a relation's name through psql. */
  public void load(String relation, Path folder) throws IOException {
    String file = folder.resolve(relation + ".csv").toString().replace("'", "''");
    Tool.run(
        "psql",
        "-X",
        server.url(),
        "-c",
        "\\copy " + relation + " FROM '" + file + "' (FORMAT csv)");
  }

  /** Closes every window over a stream. */
  public void endInput(String stream) throws SQLException {
    run("ALTER STREAM " + stream + " ADVANCE WATERMARK TO TIMESTAMP '2025-12-01'");
  }

  /** Returns once the query that writes a relation has caught up. */
  public void await(String relation) throws SQLException {
    run("SELECT * FROM " + relation + " LIMIT 1");
  }

  public long count(String relation) throws SQLException {
    return Long.parseLong(run("SELECT count(*) FROM " + relation));
  }

  public Digest digest(String query) throws SQLException {
    Digest digest = Digest.EMPTY;
    CopyOut rows =
        connection
            .unwrap(PGConnection.class)
            .getCopyAPI()
            .copyOut("COPY (" + query + ") TO STDOUT");
    for (byte[] row = rows.readFromCopy(); row != null; row = rows.readFromCopy()) {
      digest =
          digest.plus(Digest.ofLine(new String(row, 0, row.length - 1, StandardCharsets.UTF_8)));
    }
    return digest;
  }

  @Override
  public void close() throws SQLException {
    try (server) {
      connection.close();
    }
  }
}
