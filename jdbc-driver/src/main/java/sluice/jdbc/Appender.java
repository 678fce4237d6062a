package sluice.jdbc;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.postgresql.copy.CopyIn;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;
import sluice.api.TypeInformation;
import sluice.api.mapping.MappingException;
import sluice.api.mapping.RowMapping;
import sluice.api.mapping.Slot;

/**
 * Loads objects by binary {@code COPY}. The rows between two flushes are one statement: all are
 * stored or none, and with auto-commit they are durable once {@link #flush} returns. While it has
 * unflushed rows, its connection can do nothing else. It is for one thread.
 *
 * <p>Only an error can end a {@code COPY} early, and an error fails the transaction. So inside one,
 * each {@code COPY} starts at a savepoint, to which {@link #discard} goes back.
 */
public final class Appender<T> implements AutoCloseable {
  private static final int SEND_BYTES = 256 << 10;

  /** The signature, then no flags and no extension. */
  private static final byte[] HEADER =
      "PGCOPY\n\377\r\n\0\0\0\0\0\0\0\0\0".getBytes(StandardCharsets.ISO_8859_1);

  private static final byte[] TRAILER = {-1, -1};

  private static final String SAVEPOINT = "SAVEPOINT sluice_appender";

  private final BaseConnection connection;
  private final String statement;
  private final Function<@Nullable Object, @Nullable Object[]> writer;
  private final List<ColumnType> types;
  private final CopyBuffer buffer = new CopyBuffer();
  private @Nullable CopyIn copy;
  private boolean hasSavepoint;
  private boolean closed;

  Appender(Connection connection, Relation relation, TypeInformation<T> type) throws SQLException {
    this.connection = connection.unwrap(BaseConnection.class);
    try {
      RowMapping mapping = RowMapping.byName(type, relation.columns());
      List<Slot> filled =
          Arrays.stream(mapping.columns()).mapToObj(relation.columns()::get).toList();
      writer = mapping.writer();
      types = filled.stream().map(slot -> ColumnType.of(slot.sqlType())).toList();
      statement =
          "COPY %s (%s) FROM STDIN (FORMAT binary)"
              .formatted(
                  relation.sql(),
                  filled.stream()
                      .map(slot -> Relation.quote(slot.name()))
                      .collect(Collectors.joining(", ")));
    } catch (MappingException misfit) {
      throw Relation.misfit(misfit);
    }
  }

  /** Adds a row. A value that does not fit its columns is refused here, and the other rows stay. */
  public void append(T value) throws SQLException {
    if (closed) {
      throw new SQLException("the appender is closed", "55000");
    }
    int start = buffer.size();
    try {
      @Nullable Object[] values = writer.apply(value);
      buffer.out().writeShort(values.length);
      for (int i = 0; i < values.length; i++) {
        types.get(i).write(values[i], buffer);
      }
    } catch (IOException | RuntimeException misfit) {
      buffer.truncate(start);
      throw new SQLException(misfit.getMessage(), "22000", misfit);
    }
    if (buffer.size() >= SEND_BYTES) {
      send();
    }
  }

  /** Ends the statement, and returns the number of rows that it stored. */
  public long flush() throws SQLException {
    if (copy == null && buffer.size() == 0) {
      return 0;
    }
    buffer.write(TRAILER, 0, TRAILER.length);
    CopyIn ending = send();
    copy = null;
    long rows = ending.endCopy();
    if (hasSavepoint) {
      hasSavepoint = false;
      execute("RELEASE " + SAVEPOINT);
    }
    return rows;
  }

  /** Gives up the rows since the last flush, also if they were refused. The transaction goes on. */
  public void discard() throws SQLException {
    CopyIn open = copy;
    copy = null;
    buffer.truncate(0);
    if (open != null && open.isActive()) {
      open.cancelCopy();
    }
    boolean undoes = hasSavepoint && connection.getTransactionState() == TransactionState.FAILED;
    hasSavepoint = false;
    if (undoes) {
      execute("ROLLBACK TO " + SAVEPOINT + "; RELEASE " + SAVEPOINT);
    }
  }

  /** Flushes. */
  @Override
  public void close() throws SQLException {
    closed = true;
    flush();
  }

  private CopyIn send() throws SQLException {
    try {
      if (copy == null) {
        boolean inTransaction =
            !connection.getAutoCommit()
                || connection.getTransactionState() != TransactionState.IDLE;
        if (inTransaction) {
          execute(SAVEPOINT);
        }
        hasSavepoint = inTransaction;
        copy = connection.getCopyAPI().copyIn(statement);
        copy.writeToCopy(HEADER, 0, HEADER.length);
      }
      copy.writeToCopy(buffer.array(), 0, buffer.size());
      return copy;
    } catch (SQLException failure) {
      copy = null;
      throw failure;
    } finally {
      buffer.truncate(0);
    }
  }

  private void execute(String sql) throws SQLException {
    try (Statement command = connection.createStatement()) {
      command.execute(sql);
    }
  }
}
