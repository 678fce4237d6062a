package sluice.jdbc;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import sluice.api.mapping.MappingException;
import sluice.api.mapping.Slot;

/**
 * A stream or a table, as the server has resolved it.
 *
 * @param sql its name, quoted
 * @param wanted the value that some columns must have, where only a part of its rows is meant
 */
record Relation(String sql, List<Slot> columns, Map<String, String> wanted) {
  private static final String NAMES =
      "SELECT n.nspname, c.relname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE c.oid = ";

  static Relation named(Connection connection, String name) throws SQLException {
    return find(connection, NAMES + "?::text::regclass", name);
  }

  /** The table of a tag. One that other outputs write too must tell its rows apart. */
  static Relation ofSideOutput(Connection connection, String query, String tag)
      throws SQLException {
    List<List<String>> outputs =
        rows(
            connection,
            "SELECT coalesce(tag, ''), destination_oid FROM sluice.outputs WHERE query = ?",
            query);
    if (outputs.isEmpty()) {
      throw new SQLException(
          "query \"" + query + "\" does not exist; SHOW QUERIES lists them", "42704");
    }
    List<String> tables =
        outputs.stream()
            .filter(output -> output.get(0).equals(tag))
            .map(output -> output.get(1))
            .toList();
    if (tables.isEmpty()) {
      throw new SQLException(
          "query \"%s\" has no SIDE OUTPUT clause for \"%s\"; it has %s"
              .formatted(
                  query,
                  tag,
                  outputs.stream()
                      .map(output -> output.get(0))
                      .filter(other -> !other.isEmpty())
                      .toList()),
          "42704");
    }
    if (tables.size() > 1) {
      throw new SQLException(
          "query \"%s\" sends \"%s\" to several tables; subscribe to one".formatted(query, tag),
          "42702");
    }
    Relation table = find(connection, NAMES + "?::text::oid", tables.get(0));
    Map<String, String> wanted = new TreeMap<>();
    for (List<String> writer :
        rows(
            connection,
            "SELECT query, coalesce(tag, '') FROM sluice.outputs WHERE destination_oid = ?::text::oid",
            tables.get(0))) {
      if (!writer.equals(List.of(query, tag))) {
        boolean byTag =
            writer.get(0).equals(query) || !writer.get(1).equals(tag) && table.indexOf("_tag") >= 0;
        wanted.put(byTag ? "_tag" : "_query", byTag ? tag : query);
      }
    }
    for (String column : wanted.keySet()) {
      if (table.indexOf(column) < 0) {
        throw new SQLException(
            "other outputs write %s too, and it has no column %s to tell their rows apart; subscribe to it by name"
                .formatted(table.sql, column),
            "42702");
      }
    }
    return new Relation(table.sql, table.columns, wanted);
  }

  static String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  static SQLException misfit(MappingException cause) {
    return new SQLException(cause.getMessage(), "42804", cause);
  }

  int indexOf(String column) {
    return columns.stream().map(Slot::name).toList().indexOf(column);
  }

  /**
   * The columns come from a description of a query, which waits for no continuous query as running
   * it would.
   */
  private static Relation find(Connection connection, String lookup, String argument)
      throws SQLException {
    List<List<String>> found = rows(connection, lookup, argument);
    if (found.isEmpty()) {
      throw new SQLException("relation \"" + argument + "\" does not exist", "42P01");
    }
    String sql = quote(found.get(0).get(0)) + "." + quote(found.get(0).get(1));
    try (PreparedStatement all = connection.prepareStatement("SELECT * FROM " + sql)) {
      var description = all.getMetaData();
      List<Slot> columns = new ArrayList<>();
      for (int column = 1; column <= description.getColumnCount(); column++) {
        columns.add(
            ColumnType.slot(
                description.getColumnLabel(column), description.getColumnTypeName(column)));
      }
      return new Relation(sql, columns, Map.of());
    }
  }

  private static List<List<String>> rows(Connection connection, String sql, String argument)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      statement.setString(1, argument);
      List<List<String>> rows = new ArrayList<>();
      try (ResultSet result = statement.executeQuery()) {
        while (result.next()) {
          rows.add(List.of(result.getString(1), result.getString(2)));
        }
      }
      return rows;
    }
  }
}
