package sluice.sqltests.harness;

import static org.junit.jupiter.api.Assertions.assertThrows;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Runs SQL over JDBC and gives the answers as text. */
public final class Sql {
  private Sql() {}

  /**
   * The columns of the last result of a string of statements, and the rows of them all. A NULL is
   * null.
   */
  public record Answer(List<String> columns, List<List<String>> rows) {}

  public static Answer run(Connection connection, String sql) throws SQLException {
    List<String> columns = new ArrayList<>();
    List<List<String>> rows = new ArrayList<>();
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      for (boolean hasRows = statement.execute(sql);
          hasRows || statement.getUpdateCount() != -1;
          hasRows = statement.getMoreResults()) {
        if (hasRows) {
          ResultSet result = statement.getResultSet();
          columns.clear();
          for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
            columns.add(result.getMetaData().getColumnLabel(column));
          }
          rows.addAll(read(result));
        }
      }
    }
    return new Answer(columns, rows);
  }

  /** The rows as one line: values apart by spaces, and rows by semicolons. */
  public static String text(Connection connection, String sql) throws SQLException {
    return text(run(connection, sql).rows());
  }

  public static String text(ResultSet result) throws SQLException {
    try (result) {
      return text(read(result));
    }
  }

  /** The SQLSTATE with which a statement fails. */
  public static String failure(Connection connection, String sql) {
    return assertThrows(SQLException.class, () -> run(connection, sql), sql).getSQLState();
  }

  private static String text(List<List<String>> rows) {
    return rows.stream().map(row -> String.join(" ", row)).collect(Collectors.joining("; "));
  }

  private static List<List<String>> read(ResultSet result) throws SQLException {
    List<List<String>> rows = new ArrayList<>();
    while (result.next()) {
      List<String> row = new ArrayList<>();
      for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
        row.add(result.getString(column));
      }
      rows.add(row);
    }
    return rows;
  }
}
