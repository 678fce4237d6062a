package sluice.parser.syntax;

import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** A query, a {@code FROM} item or a sort key. */
public sealed interface QueryPart extends Syntax {
  /** An item of a select list. A star is a {@code SqlIdentifier}. */
  record Item(SqlNode value, @Nullable String alias) {}

  /** A {@code SELECT}, up to its {@code ORDER BY}. */
  record Select(
      boolean distinct,
      List<SqlNode> distinctOn,
      List<Item> items,
      @Nullable SqlNode from,
      @Nullable SqlNode where,
      List<SqlNode> groupBy,
      @Nullable SqlNode having,
      List<SqlNode> windows,
      @Nullable SqlNode qualify)
      implements QueryPart {
    /** {@code SELECT * FROM table}. */
    public static Select everythingIn(SqlNode table) {
      Item star = new Item(SqlIdentifier.star(table.getParserPosition()), null);
      return new Select(
          false, List.of(), List.of(star), table, null, List.of(), null, List.of(), null);
    }
  }

  /** {@code VALUES}. */
  record Values(List<List<SqlNode>> rows) implements QueryPart {}

  /** A term of an {@code ORDER BY}. */
  record Ordering(SqlNode value, boolean descending, boolean nullsFirst) implements QueryPart {}

  /** A subquery in {@code FROM}. */
  record Derived(SqlNode query, boolean lateral) implements QueryPart {}

  /** A function in {@code FROM}. */
  record Function(SqlNode call, boolean ordinality) implements QueryPart {}

  /** A process function in {@code FROM}. */
  record Process(SqlIdentifier function, List<TableArgument> arguments) implements QueryPart {}

  /** A table that a process function takes, with the keys of its {@code PARTITION BY}. */
  record TableArgument(SqlNode input, List<SqlNode> keys) {}

  /** A {@code FROM} item with an alias. */
  record Aliased(SqlNode item, SqlIdentifier alias, List<SqlIdentifier> columns)
      implements QueryPart {}

  /**
   * {@code TUMBLE}, {@code HOP}, {@code CUMULATE} or {@code SESSION}.
   *
   * @param arguments those after the input, led by the keys of its {@code PARTITION BY}
   */
  record TimeWindows(String function, SqlNode input, boolean partitioned, List<SqlNode> arguments)
      implements QueryPart {}
}
