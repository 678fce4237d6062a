package sluice.planner.statement;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.AccessChange;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.plan.Expr;
import sluice.values.plan.Name;
import sluice.values.plan.Plan;
import sluice.values.rights.Privilege;

/**
 * A statement that changes the catalog or the queries that run. It takes effect at once, outside
 * any transaction.
 */
public sealed interface Definition extends Statement {

  /** Stands in a user's name for whoever runs the statement. */
  String CURRENT_USER = AccessChange.CURRENT_USER;

  /** The kinds of thing that a statement can name. */
  enum Target {
    STREAM,
    TABLE,
    VIEW,
    MATERIALIZED_VIEW,
    QUERY,
    SINK,
    FUNCTION,
    SCHEMA
  }

  /**
   * {@code CREATE STREAM}, {@code TABLE} or {@code VIEW}; {@code malformed} is a stream's side
   * clause.
   */
  record CreateRelation(
      Relation relation, boolean ifNotExists, boolean orReplace, @Nullable SideClause malformed)
      implements Definition {}

  /** {@code CREATE TABLE ... AS}; the plan's fields are the table's. */
  record CreateTableAs(Name name, Plan plan, boolean ifNotExists) implements Definition {}

  /** {@code CREATE SINK}. */
  record CreateSink(
      String name, boolean ifNotExists, Relation relation, Map<String, String> options)
      implements Definition {}

  /** {@code ALTER SINK ... SET (options)}. */
  record AlterSink(Mention name, Map<String, String> options) implements Definition {}

  /** {@code CREATE FUNCTION}. */
  record CreateFunction(
      Name name, boolean ifNotExists, boolean orReplace, String className, String jar)
      implements Definition {}

  /** {@code CREATE SCHEMA}. */
  record CreateSchema(String name, boolean ifNotExists, String owner) implements Definition {}

  /**
   * An {@code INSERT ... SELECT} that is named by {@code CREATE QUERY}, reads a stream, has side
   * clauses or names a missing target; or a materialized view. It runs once if it is unnamed and
   * reads no stream.
   *
   * @param name the name after {@code CREATE QUERY} or {@code CREATE MATERIALIZED VIEW}
   * @param columns the column list after the target, or none
   * @param plan the query; it is not yet cast to the target's types, except that bare literals took
   *     them
   * @param uses the ids of the relations that the text names, views among them
   * @param sql the text from {@code INSERT} on; for a materialized view, from its query on
   */
  record CreateQuery(
      @Nullable Mention name,
      boolean ifNotExists,
      boolean materialized,
      Map<String, String> options,
      Mention target,
      List<Mention> columns,
      Plan plan,
      List<SideClause> clauses,
      Set<Long> uses,
      String sql)
      implements Definition {}

  /** {@code DROP}. */
  record Drop(
      Target what, List<Mention> names, boolean ifExists, boolean cascade, boolean immediate)
      implements Definition {}

  /** {@code TRUNCATE}. */
  record Truncate(List<Relation> relations) implements Definition {}

  /** {@code ALTER ... ADD COLUMN}; the checks see the relation's columns with the new one last. */
  record AddColumn(
      Relation relation, ColumnDefinition column, List<Relation.Check> checks, boolean ifNotExists)
      implements Definition {}

  /** {@code ALTER STREAM ... SET (options)}. */
  record SetOptions(Relation stream, Map<String, String> options) implements Definition {}

  /**
   * {@code ALTER STREAM ... ADVANCE WATERMARK}; the time reads no column and has the type of the
   * event time.
   */
  record AdvanceWatermark(Relation stream, Expr time) implements Definition {}

  /** {@code ALTER QUERY ... SET}. */
  record AlterQuery(Mention name, Map<String, String> options) implements Definition {}

  /** {@code ALTER QUERY ... PAUSE [IMMEDIATE]} or {@code RESUME}. */
  record PauseQuery(Mention name, boolean paused, boolean immediate) implements Definition {}

  /** A change of users, rights or owners. */
  sealed interface Access extends Definition {}

  /** What a statement says of a user; the rest is null. An empty password removes the password. */
  record UserOptions(
      @Nullable Boolean superuser, @Nullable Boolean login, @Nullable String password) {
    /** Leaves the password out. */
    @Override
    public String toString() {
      return "superuser " + superuser + ", login " + login;
    }
  }

  /** {@code CREATE USER}. */
  record CreateUser(String name, UserOptions options) implements Access {}

  /** {@code ALTER USER}. */
  record AlterUser(String name, UserOptions options) implements Access {}

  /** {@code DROP USER}. */
  record DropUsers(List<String> names, boolean ifExists) implements Access {}

  /**
   * {@code GRANT} or {@code REVOKE}.
   *
   * @param onSchemas whether the rights are on the schemas themselves, and not on all their
   *     relations
   */
  record Grant(
      boolean revoke,
      Set<Privilege> privileges,
      List<Relation> relations,
      List<Mention> schemas,
      boolean onSchemas,
      List<String> users)
      implements Access {}

  /** {@code ALTER ... OWNER TO}. */
  record SetOwner(Target what, Mention name, String user) implements Access {}

  /** {@code REASSIGN OWNED}. */
  record Reassign(List<String> from, String to) implements Access {}
}
