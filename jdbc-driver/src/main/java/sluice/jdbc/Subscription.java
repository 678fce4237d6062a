package sluice.jdbc;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import sluice.api.TypeInformation;
import sluice.api.mapping.MappingException;
import sluice.api.mapping.RowMapping;

/**
 * The rows of a relation as they are committed. It fetches only when its last batch has been taken,
 * so a slow reader needs little memory and holds no query up. One thread reads it, and any may
 * close it.
 */
public final class Subscription<T> implements AutoCloseable {
  private static final int BATCH = 1024;
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final String UNSUPPORTED = "0A000";

  private final Connection connection;
  private final Statement statement;
  private final Relation relation;
  private final Consumer<Subscription<?>> onClose;
  private final int[] columns;
  private final ColumnType[] types;
  private final Function<@Nullable Object[], @Nullable Object> reader;
  private final boolean stream;
  private @Nullable ResultSet batch;
  private long offset;
  private boolean deletion;
  private volatile boolean closed;

  Subscription(
      Connection connection,
      Relation relation,
      TypeInformation<T> type,
      Start start,
      Consumer<Subscription<?>> onClose)
      throws SQLException {
    this.connection = connection;
    this.relation = relation;
    this.onClose = onClose;
    try {
      RowMapping mapping = RowMapping.byName(type, relation.columns());
      columns = mapping.columns();
      reader = mapping.reader();
    } catch (MappingException misfit) {
      throw Relation.misfit(misfit);
    }
    types =
        Arrays.stream(columns)
            .mapToObj(column -> ColumnType.of(relation.columns().get(column).sqlType()))
            .toArray(ColumnType[]::new);
    offset = start.offset();
    connection.setAutoCommit(false);
    statement = connection.createStatement();
    stream = declare(start);
  }

  /** The next row, however long that takes. */
  public T take() throws SQLException {
    T value = poll(PATIENCE);
    while (value == null) {
      value = poll(PATIENCE);
    }
    return value;
  }

  /**
   * The next row, or null if none comes within the time. A row that does not fit the type fails
   * (SQLSTATE 22000), and the next call goes on after it.
   */
  public @Nullable T poll(Duration timeout) throws SQLException {
    long started = System.nanoTime();
    while (!closed) {
      ResultSet rows = batch;
      if (rows == null || !rows.next()) {
        // A fetch waits until it has its count, so what is there already is asked for first.
        rows = fetch(BATCH, Duration.ZERO);
        if (!rows.next()) {
          rows = fetch(1, timeout.minusNanos(System.nanoTime() - started));
          if (!rows.next()) {
            return null;
          }
        }
      }
      if (stream) {
        offset = rows.getLong(rows.getMetaData().getColumnCount());
      } else {
        deletion = rows.getString(rows.getMetaData().getColumnCount()).equals("delete");
      }
      if (isWanted(rows)) {
        return read(rows);
      }
    }
    throw new SQLException("the subscription is closed", "08003");
  }

  /**
   * The rows without end, until the subscription is closed. A failure is thrown as the cause of an
   * {@link IllegalStateException}.
   */
  public Stream<T> stream() {
    return StreamSupport.stream(
        new Spliterators.AbstractSpliterator<T>(Long.MAX_VALUE, Spliterator.ORDERED) {
          @Override
          public boolean tryAdvance(Consumer<? super T> action) {
            try {
              action.accept(take());
              return true;
            } catch (SQLException failure) {
              if (closed) {
                return false;
              }
              throw new IllegalStateException(failure);
            }
          }
        },
        false);
  }

  /**
   * Where the last row stood in its stream, for {@link Start#after}. It is -1 before the first row,
   * and for a table.
   */
  public long offset() {
    return offset;
  }

  /**
   * Whether the last row was taken out of its table. An update is a deletion and then an insertion.
   */
  public boolean isDeletion() {
    return deletion;
  }

  /** Ends the subscription, and with it a call that is waiting. */
  @Override
  public void close() throws SQLException {
    closed = true;
    onClose.accept(this);
    connection.abort(Runnable::run);
  }

  /** Returns whether the relation is a stream; a table refuses offsets. */
  private boolean declare(Start start) throws SQLException {
    String declare =
        "DECLARE feed CURSOR FOR SUBSCRIBE " + relation.sql() + " WITH (" + start.options();
    try {
      statement.execute(declare + ", offsets = true)");
      return true;
    } catch (SQLException refused) {
      if (!UNSUPPORTED.equals(refused.getSQLState())) {
        throw refused;
      }
      connection.rollback();
      statement.execute(declare + ")");
      return false;
    }
  }

  private ResultSet fetch(int count, Duration timeout) throws SQLException {
    batch = null;
    ResultSet rows =
        statement.executeQuery(
            "FETCH "
                + count
                + " feed WITH (timeout = '"
                + Math.max(0, TimeUnit.MILLISECONDS.convert(timeout))
                + " ms')");
    batch = rows;
    return rows;
  }

  private boolean isWanted(ResultSet row) throws SQLException {
    for (Map.Entry<String, String> wanted : relation.wanted().entrySet()) {
      if (!wanted.getValue().equals(row.getString(wanted.getKey()))) {
        return false;
      }
    }
    return true;
  }

  @SuppressWarnings("unchecked")
  private T read(ResultSet row) throws SQLException {
    try {
      @Nullable Object[] values = new Object[columns.length];
      for (int i = 0; i < values.length; i++) {
        values[i] =
            ColumnType.isArray(relation.columns().get(columns[i]))
                ? types[i].readArray(row, columns[i] + 1)
                : types[i].read(row, columns[i] + 1);
      }
      Object value = reader.apply(values);
      if (value == null) {
        throw new MappingException("the value is NULL; read it into a record");
      }
      return (T) value;
    } catch (RuntimeException misfit) {
      throw new SQLException(
          "a row of "
              + relation.sql()
              + (stream ? " at offset " + offset : "")
              + " cannot be read: "
              + misfit.getMessage(),
          "22000",
          misfit);
    }
  }
}
