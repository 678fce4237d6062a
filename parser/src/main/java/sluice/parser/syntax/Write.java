package sluice.parser.syntax;

import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.jspecify.annotations.Nullable;

/** A statement that writes rows. */
public sealed interface Write extends Command {
  Target target();

  /** What every write has: the {@code WITH} before it, its relation, and its {@code RETURNING}. */
  record Target(
      @Nullable SqlNodeList with,
      SqlIdentifier table,
      @Nullable String alias,
      List<QueryPart.Item> returning) {}

  /** {@code INSERT}; no source means {@code DEFAULT VALUES}. */
  record Insert(
      Target target,
      List<SqlIdentifier> columns,
      @Nullable SqlNode source,
      @Nullable OnConflict onConflict,
      List<SideOutput> clauses,
      String sql)
      implements Write {}

  /** {@code ON CONFLICT}; no assignments means {@code DO NOTHING}. */
  record OnConflict(
      List<SqlIdentifier> columns,
      @Nullable SqlIdentifier constraint,
      List<Assignment> assignments,
      @Nullable SqlNode where,
      int position) {}

  /** {@code a = value}, or with {@code row} set, {@code (a, b) = value}. */
  record Assignment(List<SqlIdentifier> columns, boolean row, SqlNode value) {}

  /** {@code UPDATE}. */
  record Update(
      Target target, List<Assignment> assignments, @Nullable SqlNode from, @Nullable SqlNode where)
      implements Write {}

  /** {@code DELETE}. */
  record Delete(Target target, @Nullable SqlNode using, @Nullable SqlNode where) implements Write {}
}
