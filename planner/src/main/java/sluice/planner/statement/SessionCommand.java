package sluice.planner.statement;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.values.catalog.Relation;
import sluice.values.plan.Expr;
import sluice.values.type.SqlType;

/**
 * A statement that the session carries out itself, because it concerns the session's state or its
 * connection.
 */
public sealed interface SessionCommand extends Statement {

  /** {@code BEGIN} or {@code START TRANSACTION}; the isolation level is in lower case. */
  record Begin(@Nullable String isolation, @Nullable Boolean readOnly, String tag)
      implements SessionCommand {}

  /** {@code SET TRANSACTION}, or with {@code session} set, {@code SET SESSION CHARACTERISTICS}. */
  record SetTransaction(boolean session, @Nullable String isolation, @Nullable Boolean readOnly)
      implements SessionCommand {}

  /** {@code COMMIT} or {@code END}. */
  record Commit() implements SessionCommand {}

  /** {@code ROLLBACK} or {@code ABORT}, of everything or to a savepoint. */
  record Rollback(@Nullable String savepoint) implements SessionCommand {}

  /** {@code SAVEPOINT}. */
  record Savepoint(String name) implements SessionCommand {}

  /** {@code RELEASE}. */
  record Release(String savepoint) implements SessionCommand {}

  /** {@code SET}; no values means {@code DEFAULT}. {@code SET TIME ZONE} sets {@code timezone}. */
  record SetSetting(String name, List<String> values, boolean local) implements SessionCommand {}

  /** {@code RESET} of a setting, or of all. */
  record ResetSetting(@Nullable String name) implements SessionCommand {}

  /** {@code SHOW} of a setting, or of all. */
  record ShowSetting(@Nullable String name) implements SessionCommand {}

  /** {@code DISCARD}; {@code what} is in lower case. */
  record Discard(String what) implements SessionCommand {}

  /** {@code PREPARE}, with the text of its statement. */
  record Prepare(String name, List<SqlType> parameterTypes, String sql) implements SessionCommand {}

  /**
   * {@code EXECUTE}; the arguments read no column, and a bare literal keeps the type {@code
   * unknown}.
   */
  record Execute(String name, List<Expr> arguments) implements SessionCommand {}

  /** {@code DEALLOCATE} of a statement, or of all. */
  record Deallocate(@Nullable String name) implements SessionCommand {}

  /** {@code DECLARE ... CURSOR FOR} a {@link Statement.Select} or a {@link Subscribe}. */
  record Declare(String name, boolean binary, boolean withHold, Statement query)
      implements SessionCommand {}

  /** {@code FETCH}, or with {@code move} set, {@code MOVE}; {@code ALL} is the greatest count. */
  record Fetch(String cursor, long count, boolean move, Map<String, String> options)
      implements SessionCommand {}

  /** {@code CLOSE} of a cursor, or of all. */
  record Close(@Nullable String cursor) implements SessionCommand {}

  /** {@code BACKUP}. */
  record Backup() implements SessionCommand {}

  /** {@code SUBSCRIBE}. */
  record Subscribe(Relation relation, Map<String, String> options) implements SessionCommand {}

  /**
   * {@code COPY ... FROM STDIN}. Option names are in lower case; one without a value is {@code
   * true}, and a list is joined by commas.
   */
  record CopyFrom(
      Relation target,
      List<Integer> columns,
      Map<String, String> options,
      @Nullable SideClause malformed)
      implements SessionCommand {}

  /**
   * {@code COPY ... TO STDOUT} of a {@link Statement.Select} or a {@link Subscribe}; options as for
   * {@link CopyFrom}.
   */
  record CopyTo(Statement query, Map<String, String> options) implements SessionCommand {}
}
