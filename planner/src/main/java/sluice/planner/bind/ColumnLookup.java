package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.position;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.AMBIGUOUS_ALIAS;
import static sluice.values.error.SqlState.AMBIGUOUS_COLUMN;
import static sluice.values.error.SqlState.FEATURE_NOT_SUPPORTED;
import static sluice.values.error.SqlState.SYNTAX_ERROR;
import static sluice.values.error.SqlState.UNDEFINED_COLUMN;
import static sluice.values.error.SqlState.UNDEFINED_TABLE;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.plan.Expr;

/** Finds the columns that a name or a star means. */
final class ColumnLookup {
  private static final int MOST_TYPOS = 3;

  private final Scope scope;

  ColumnLookup(Scope scope) {
    this.scope = scope;
  }

  Expr column(SqlIdentifier name) {
    Expr value = find(name);
    if (value == null) {
      throw missing(name);
    }
    return value;
  }

  /** The column's value, or null if no column has that name. */
  @Nullable Expr find(SqlIdentifier name) {
    String column = last(name.names);
    List<String> qualifier = name.names.subList(0, name.names.size() - 1);
    for (Scope level : scope.chain()) {
      Names.Range range = range(level, qualifier, name);
      if (range == null && !qualifier.isEmpty()) {
        continue;
      }
      List<Names.Entry> found =
          Names.matches(range == null ? level.names().columns() : range.columns(), column);
      if (found.isEmpty() && range == null) {
        found = Names.matches(level.aliases(), column);
      }
      if (found.size() > 1) {
        throw error(AMBIGUOUS_COLUMN, name, "column reference \"%s\" is ambiguous", column);
      }
      if (!found.isEmpty()) {
        return seenFromHere(level, found.get(0).value(), name);
      }
      if (range != null) {
        return null;
      }
    }
    if (!qualifier.isEmpty()) {
      throw missingRange(last(qualifier), name);
    }
    return null;
  }

  /** The columns of {@code *} or {@code t.*}. */
  List<Names.Entry> star(SqlIdentifier star) {
    if (star.names.size() == 1) {
      if (scope.names().equals(Names.NONE)) {
        throw error(SYNTAX_ERROR, star, "SELECT * with no tables specified is not valid");
      }
      return seenFromHere(scope, scope.names().columns(), star);
    }
    List<Names.Entry> row = row(star.names.subList(0, star.names.size() - 1), star);
    if (row == null) {
      throw missingRange(star.names.get(star.names.size() - 2), star);
    }
    return row;
  }

  /** The columns of the {@code FROM} item that an expression names as a whole, if it does. */
  @Nullable List<Names.Entry> wholeRow(SqlIdentifier name) {
    if (name.isStar()) {
      return star(name);
    }
    return name.names.size() == 1 && find(name) == null ? row(name.names, name) : null;
  }

  /** Whether an outer join may stand NULLs in for the item that an expression names as a whole. */
  boolean mayBePadded(SqlIdentifier name) {
    String item = name.names.get(name.isStar() ? name.names.size() - 2 : 0);
    return ranges().stream()
        .filter(range -> range.name().equals(item))
        .findFirst()
        .map(Names.Range::padded)
        .orElse(false);
  }

  private @Nullable List<Names.Entry> row(List<String> qualifier, SqlNode node) {
    for (Scope level : scope.chain()) {
      Names.Range range = range(level, qualifier, node);
      if (range != null) {
        return seenFromHere(level, range.columns(), node);
      }
    }
    return null;
  }

  private List<Names.Entry> seenFromHere(Scope level, List<Names.Entry> columns, SqlNode node) {
    return Names.visible(columns).stream()
        .map(
            column ->
                new Names.Entry(column.name(), seenFromHere(level, column.value(), node), false))
        .toList();
  }

  private Expr seenFromHere(Scope level, Expr value, SqlNode node) {
    Expr mentioned = scope.binding().mentioned(value, position(node));
    return level.hasRowOf(scope)
        ? mentioned
        : scope.binding().correlations.export(level, mentioned);
  }

  private static Names.@Nullable Range range(Scope level, List<String> qualifier, SqlNode node) {
    if (qualifier.isEmpty()) {
      return null;
    }
    if (qualifier.size() > 2) {
      throw unsupported(
          position(node),
          "a name with a database",
          "Write schema.table.column: a server has one database.");
    }
    List<Names.Range> found =
        level.names().ranges().stream()
            .filter(
                range ->
                    range.name().equals(last(qualifier))
                        && (qualifier.size() == 1 || range.isIn(qualifier.get(0))))
            .toList();
    if (found.size() > 1) {
      throw error(AMBIGUOUS_ALIAS, node, "table reference \"%s\" is ambiguous", last(qualifier));
    }
    return found.isEmpty() ? null : found.get(0);
  }

  private List<Names.Range> ranges() {
    return scope.chain().stream().flatMap(level -> level.names().ranges().stream()).toList();
  }

  private SqlException missingRange(String name, SqlNode node) {
    for (Names.Range range : ranges()) {
      Relation relation = range.relation();
      if (relation != null && relation.name().name().equals(name) && !range.name().equals(name)) {
        return error(
                UNDEFINED_TABLE,
                node,
                "invalid reference to FROM-clause entry for table \"%s\"",
                name)
            .withHint("Perhaps you meant to reference the table alias \"" + range.name() + "\".");
      }
    }
    return error(UNDEFINED_TABLE, node, "missing FROM-clause entry for table \"%s\"", name);
  }

  private SqlException missing(SqlIdentifier name) {
    String column = last(name.names);
    if (scope.clause() == Clause.DEFAULT) {
      return error(FEATURE_NOT_SUPPORTED, name, "cannot use column reference in DEFAULT expression")
          .withHint("Use GENERATED ALWAYS AS (...) STORED.");
    }
    if (name.names.size() == 1 && row(name.names, name) != null) {
      return rowAsValue(position(name));
    }
    SqlException error =
        name.names.size() == 1
            ? error(UNDEFINED_COLUMN, name, "column \"%s\" does not exist", column)
            : error(
                UNDEFINED_COLUMN, name, "column %s does not exist", String.join(".", name.names));
    if (column.equals("window_time")) {
      return error.withHint(
          "window_time is not part of *. Name it in the select list of the query that makes the windows.");
    }
    int best = Math.min(MOST_TYPOS, column.length() / 2) + 1;
    for (Names.Range range : ranges()) {
      for (Names.Entry candidate : range.columns()) {
        int typos =
            typos(column.toLowerCase(Locale.ROOT), candidate.name().toLowerCase(Locale.ROOT));
        if (typos < best) {
          best = typos;
          error.withHint(
              "Perhaps you meant to reference the column \""
                  + range.name()
                  + "."
                  + candidate.name()
                  + "\".");
        }
      }
    }
    return error;
  }

  static SqlException rowAsValue(int position) {
    return unsupported(
        position, "a row as a value", "Name its columns, or turn it into one value with to_jsonb.");
  }

  /** The Levenshtein distance. */
  private static int typos(String first, String second) {
    int[] row = IntStream.rangeClosed(0, second.length()).toArray();
    for (int i = 0; i < first.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < second.length(); j++) {
        int replaced = diagonal + (first.charAt(i) == second.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, Math.min(row[j], row[j + 1]) + 1);
      }
    }
    return row[second.length()];
  }

  private static String last(List<String> parts) {
    return parts.get(parts.size() - 1);
  }
}
