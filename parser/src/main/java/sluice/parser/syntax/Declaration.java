package sluice.parser.syntax;

import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** A statement that changes the catalog or the queries that run. */
public sealed interface Declaration extends Command {
  /** {@code CREATE STREAM} or {@code TABLE} with its columns. */
  record CreateRelation(
      boolean stream,
      SqlIdentifier name,
      boolean ifNotExists,
      List<TableElement> elements,
      Map<String, String> options,
      List<SideOutput> clauses)
      implements Declaration {}

  /** {@code CREATE TABLE ... AS}. */
  record CreateTableAs(
      SqlIdentifier name,
      boolean ifNotExists,
      List<SqlIdentifier> columns,
      SqlNode query,
      boolean withData)
      implements Declaration {}

  /** {@code CREATE VIEW}, with the text of its query. */
  record CreateView(
      SqlIdentifier name, List<SqlIdentifier> columns, SqlNode query, boolean orReplace, String sql)
      implements Declaration {}

  /** {@code CREATE MATERIALIZED VIEW}, with the text of its query and side clauses. */
  record CreateMaterializedView(
      SqlIdentifier name,
      boolean ifNotExists,
      List<SqlIdentifier> columns,
      Map<String, String> options,
      SqlNode query,
      List<SideOutput> clauses,
      String sql)
      implements Declaration {}

  /** {@code CREATE QUERY}. */
  record CreateQuery(
      SqlIdentifier name, boolean ifNotExists, Map<String, String> options, Write.Insert insert)
      implements Declaration {}

  /** {@code CREATE SINK}. */
  record CreateSink(
      String name, boolean ifNotExists, SqlIdentifier relation, Map<String, String> options)
      implements Declaration {}

  /** {@code ALTER SINK ... SET}. */
  record AlterSink(SqlIdentifier name, Map<String, String> options) implements Declaration {}

  /** {@code CREATE FUNCTION}. */
  record CreateFunction(
      SqlIdentifier name, boolean ifNotExists, boolean orReplace, String className, String jar)
      implements Declaration {}

  /** {@code CREATE SCHEMA}. */
  record CreateSchema(String name, boolean ifNotExists, String owner) implements Declaration {}

  /** {@code DROP}. */
  record Drop(
      ObjectKind what,
      List<SqlIdentifier> names,
      boolean ifExists,
      boolean cascade,
      boolean immediate)
      implements Declaration {}

  /** {@code TRUNCATE}. */
  record Truncate(List<SqlIdentifier> names) implements Declaration {}

  /** {@code ALTER ... ADD}. */
  record AddColumn(SqlIdentifier relation, boolean ifNotExists, List<TableElement> elements)
      implements Declaration {}

  /** {@code ALTER STREAM ... SET}. */
  record SetOptions(SqlIdentifier stream, Map<String, String> options) implements Declaration {}

  /** {@code ALTER STREAM ... ADVANCE WATERMARK}. */
  record AdvanceWatermark(SqlIdentifier stream, SqlNode time) implements Declaration {}

  /** {@code ALTER QUERY ... SET}. */
  record AlterQuery(SqlIdentifier name, Map<String, String> options) implements Declaration {}

  /** {@code ALTER QUERY ... PAUSE [IMMEDIATE]} or {@code RESUME}. */
  record PauseQuery(SqlIdentifier name, boolean paused, boolean immediate) implements Declaration {}
}
