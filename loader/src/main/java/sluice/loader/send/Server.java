package sluice.loader.send;

import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGStatement;
import org.postgresql.copy.CopyIn;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;
import sluice.loader.plan.ColumnType;
import sluice.loader.plan.TargetColumn;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * A connection, with the few things that a load or a backup asks of it. Its failures are {@link
 * SqlException}s.
 */
public final class Server implements AutoCloseable {
  private static final int PIECE = 256 << 10;
  private static final int BACKUP_PIECES = 8;
  private static final String COLUMNS =
      """
      SELECT a.attname, t.typname, a.atthasdef, a.attgenerated <> ''
      FROM pg_catalog.pg_attribute a JOIN pg_catalog.pg_type t ON t.oid = a.atttypid
      WHERE a.attrelid = to_regclass(?) AND a.attnum > 0 AND NOT a.attisdropped
      ORDER BY a.attnum
      """;

  private final Connection connection;

  private Server(Connection connection) {
    this.connection = connection;
  }

  /** Connects, with the zone in which times without one are read. */
  public static Server connect(Address address, ZoneId zone) {
    Server server;
    try {
      server = new Server(address.connect());
    } catch (SQLException failure) {
      SqlException refusal =
          new SqlException(
              SqlState.CONNECTION_FAILURE, "cannot connect to " + address + ": " + reason(failure));
      throw failure.getCause() instanceof IOException
          ? refusal.withHint(
              "Start a server with sluice serve, or name another with --port or --url.")
          : refusal;
    }
    try {
      // In SQL a bare offset counts westwards, but an interval counts as ISO 8601 does.
      server.execute(
          zone.normalized() instanceof ZoneOffset offset
              ? "SET TIME ZONE INTERVAL '"
                  + (offset.getTotalSeconds() == 0 ? "+00:00" : offset.getId())
                  + "'"
              : "SET TIME ZONE '" + zone.getId() + "'");
      return server;
    } catch (SqlException failure) {
      server.close();
      throw failure;
    }
  }

  /** The columns of a relation, or none if it is missing. */
  public List<TargetColumn> columns(RelationName relation) {
    try (PreparedStatement query = connection.prepareStatement(COLUMNS)) {
      query.setString(1, relation.sql());
      List<TargetColumn> columns = new ArrayList<>();
      for (ResultSet result = query.executeQuery(); result.next(); ) {
        columns.add(
            new TargetColumn(
                result.getString(1),
                ColumnType.of(result.getString(2)),
                result.getBoolean(3),
                result.getBoolean(4)));
      }
      if (columns.isEmpty() && exists(relation)) {
        throw new SqlException(
                SqlState.INSUFFICIENT_PRIVILEGE, "permission denied for " + relation.sql())
            .withHint("It takes the right to INSERT, which its owner can GRANT.");
      }
      return columns;
    } catch (SQLException failure) {
      throw translate(failure);
    }
  }

  /** The catalog lists no columns for a relation that the user has no right to. */
  private boolean exists(RelationName relation) throws SQLException {
    try (PreparedStatement query =
        connection.prepareStatement("SELECT 1 WHERE to_regclass(?) IS NOT NULL")) {
      query.setString(1, relation.sql());
      return query.executeQuery().next();
    }
  }

  /** Runs {@code BACKUP}, and hands on each piece with the name of its file. */
  public void backup(BiConsumer<String, byte[]> pieces) {
    try (PreparedStatement statement = connection.prepareStatement("BACKUP")) {
      // The driver fetches a few rows at a time only in a transaction, and in binary only if
      // prepared.
      connection.setAutoCommit(false);
      statement.setFetchSize(BACKUP_PIECES);
      statement.unwrap(PGStatement.class).setPrepareThreshold(-1);
      for (ResultSet result = statement.executeQuery(); result.next(); ) {
        pieces.accept(result.getString(1), result.getBytes(2));
      }
      connection.setAutoCommit(true);
    } catch (SQLException failure) {
      throw translate(failure);
    }
  }

  /** Returns whether the statement gave a row. */
  boolean execute(String sql) {
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      return statement.execute(sql) && statement.getResultSet().next();
    } catch (SQLException failure) {
      throw translate(failure);
    }
  }

  /** Runs a {@code COPY FROM STDIN}, and returns the number of rows stored. */
  long copy(String sql, ByteWriter data) {
    try {
      CopyIn copy = connection.unwrap(PGConnection.class).getCopyAPI().copyIn(sql);
      for (int at = 0; at < data.size(); at += PIECE) {
        copy.writeToCopy(data.array(), at, Math.min(PIECE, data.size() - at));
      }
      return copy.endCopy();
    } catch (SQLException failure) {
      throw translate(failure);
    }
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException failure) {
      throw translate(failure);
    }
  }

  private static SqlException translate(SQLException failure) {
    ServerErrorMessage error = serverError(failure);
    if (error == null) {
      return new SqlException(
          SqlState.CONNECTION_FAILURE, "the connection to the server failed: " + reason(failure));
    }
    SqlException translated =
        new SqlException(
            Objects.requireNonNullElse(
                SqlState.ofCode(failure.getSQLState()), SqlState.INTERNAL_ERROR),
            reason(failure));
    Optional.ofNullable(error.getDetail()).ifPresent(translated::withDetail);
    Optional.ofNullable(error.getHint()).ifPresent(translated::withHint);
    Optional.ofNullable(error.getWhere()).ifPresent(translated::withContext);
    return translated;
  }

  private static String reason(SQLException failure) {
    ServerErrorMessage error = serverError(failure);
    return String.valueOf(
        error != null
            ? error.getMessage()
            : Objects.requireNonNullElse(failure.getCause(), failure).getMessage());
  }

  private static @Nullable ServerErrorMessage serverError(SQLException failure) {
    return failure instanceof PSQLException driver ? driver.getServerErrorMessage() : null;
  }
}
