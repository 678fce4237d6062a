package sluice.parser.syntax;

import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** A statement about the session or its connection. A name that is null stands for {@code ALL}. */
public sealed interface Control extends Command {
  /** The modes of a transaction; those not given are null. */
  record Modes(@Nullable String isolation, @Nullable Boolean readOnly) {}

  /** {@code BEGIN}. */
  record Begin(Modes modes, String tag) implements Control {}

  /** {@code SET TRANSACTION} or {@code SET SESSION CHARACTERISTICS}. */
  record SetTransaction(boolean session, Modes modes) implements Control {}

  /** {@code COMMIT}. */
  record Commit() implements Control {}

  /** {@code ROLLBACK}. */
  record Rollback(@Nullable String savepoint) implements Control {}

  /** {@code SAVEPOINT}. */
  record Savepoint(String name) implements Control {}

  /** {@code RELEASE}. */
  record Release(String savepoint) implements Control {}

  /** {@code SET}; no values means {@code DEFAULT}. */
  record SetSetting(String name, List<String> values, boolean local) implements Control {}

  /** {@code RESET}. */
  record ResetSetting(@Nullable String name) implements Control {}

  /** {@code SHOW} of a setting. */
  record ShowSetting(@Nullable String name) implements Control {}

  /** {@code DISCARD}. */
  record Discard(String what) implements Control {}

  /** {@code PREPARE}, with the text of its statement. */
  record Prepare(String name, List<TypeName> types, String sql) implements Control {}

  /** {@code EXECUTE}. */
  record Execute(String name, List<SqlNode> arguments) implements Control {}

  /** {@code DEALLOCATE}. */
  record Deallocate(@Nullable String name) implements Control {}

  /** {@code DECLARE ... CURSOR}. */
  record Declare(String name, boolean binary, boolean withHold, Command source)
      implements Control {}

  /** {@code FETCH} or {@code MOVE}. */
  record Fetch(String cursor, long count, boolean move, Map<String, String> options)
      implements Control {}

  /** {@code CLOSE}. */
  record Close(@Nullable String cursor) implements Control {}

  /** {@code BACKUP}. */
  record Backup() implements Control {}

  /** {@code SUBSCRIBE}. */
  record Subscribe(SqlIdentifier relation, Map<String, String> options) implements Control {}

  /** {@code COPY ... FROM STDIN}. */
  record CopyFrom(
      SqlIdentifier table,
      List<SqlIdentifier> columns,
      Map<String, String> options,
      List<SideOutput> clauses)
      implements Control {}

  /** {@code COPY table TO STDOUT}. */
  record CopyTo(SqlIdentifier table, List<SqlIdentifier> columns, Map<String, String> options)
      implements Control {}

  /** {@code COPY (statement) TO STDOUT}. */
  record CopyQuery(Command source, Map<String, String> options) implements Control {}
}
