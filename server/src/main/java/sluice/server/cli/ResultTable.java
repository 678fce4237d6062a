package sluice.server.cli;

import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;

/** Lays out a result much as psql does. */
final class ResultTable {
  private ResultTable() {}

  static List<String> lines(ResultSet result) throws SQLException {
    ResultSetMetaData columns = result.getMetaData();
    List<List<String>> rows = cells(result, columns);
    List<StringJoiner> lines = rows.stream().map(row -> new StringJoiner(" | ", " ", "")).toList();
    StringJoiner rule = new StringJoiner("+");
    for (int index = 0; index < columns.getColumnCount(); index++) {
      int column = index;
      int width = rows.stream().mapToInt(row -> row.get(column).length()).max().orElseThrow();
      // Only numbers are signed, and they go to the right.
      String layout = (columns.isSigned(column + 1) ? "%" : "%-") + width + "s";
      for (int row = 0; row < rows.size(); row++) {
        lines.get(row).add(layout.formatted(rows.get(row).get(column)));
      }
      rule.add("-".repeat(width + 2));
    }
    List<String> table =
        new ArrayList<>(lines.stream().map(line -> line.toString().stripTrailing()).toList());
    table.add(1, rule.toString());
    return table;
  }

  /** The names of the columns, and then the rows. */
  private static List<List<String>> cells(ResultSet result, ResultSetMetaData columns)
      throws SQLException {
    List<List<String>> rows = new ArrayList<>();
    do {
      List<String> row = new ArrayList<>();
      for (int column = 1; column <= columns.getColumnCount(); column++) {
        row.add(
            rows.isEmpty()
                ? columns.getColumnLabel(column)
                : Objects.requireNonNullElse(result.getString(column), ""));
      }
      rows.add(row);
    } while (result.next());
    return rows;
  }
}
