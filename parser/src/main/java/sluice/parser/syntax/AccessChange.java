package sluice.parser.syntax;

import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlIdentifier;

/** A statement about users, rights or owners. */
public sealed interface AccessChange extends Command {
  /** Stands in a user's name for whoever runs the statement. */
  String CURRENT_USER = "current_user";

  /** What the names of a {@code GRANT} stand for. */
  enum Reach {
    RELATIONS,
    SCHEMAS,
    RELATIONS_OF_SCHEMAS
  }

  /** {@code CREATE USER}. The options are {@code superuser}, {@code login} and {@code password}. */
  record CreateUser(String name, Map<String, String> options) implements AccessChange {}

  /** {@code ALTER USER}, with the options of {@link CreateUser}. */
  record AlterUser(String name, Map<String, String> options) implements AccessChange {}

  /** {@code DROP USER}. */
  record DropUsers(List<String> names, boolean ifExists) implements AccessChange {}

  /** {@code GRANT} or {@code REVOKE}; no privileges stands for {@code ALL}. */
  record Grant(
      boolean revoke,
      List<String> privileges,
      Reach reach,
      List<SqlIdentifier> names,
      List<String> users)
      implements AccessChange {}

  /** {@code ALTER ... OWNER TO}. */
  record SetOwner(ObjectKind what, SqlIdentifier name, String user) implements AccessChange {}

  /** {@code REASSIGN OWNED}. */
  record Reassign(List<String> from, String to) implements AccessChange {}
}
