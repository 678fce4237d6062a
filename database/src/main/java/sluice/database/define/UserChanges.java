package sluice.database.define;

import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import sluice.database.access.Rights;
import sluice.database.access.Verifier;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.User;
import sluice.database.request.Request;
import sluice.planner.statement.Definition;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** {@code CREATE}, {@code ALTER} and {@code DROP USER}, within one edit of the catalog. */
record UserChanges(CatalogStore.Edit edit, Rights rights, Request request) {
  private static final Set<String> RESERVED = Set.of("public", "none", Definition.CURRENT_USER);

  String create(Definition.CreateUser statement, long id) {
    rights.requireSuperuser("create a user");
    String name = statement.name();
    if (RESERVED.contains(name) || name.startsWith("pg_")) {
      throw new SqlException(SqlState.RESERVED_NAME, "role name \"" + name + "\" is reserved");
    }
    if (rights.catalog().access().user(name).isPresent()) {
      throw new SqlException(SqlState.DUPLICATE_OBJECT, "role \"" + name + "\" already exists");
    }
    edit.put(with(statement.options(), new User(id, name, false, false, null)));
    return "CREATE ROLE";
  }

  String alter(Definition.AlterUser statement) {
    User user = Names.user(statement.name(), rights);
    Definition.UserOptions options = statement.options();
    if (user.id() != rights.user() || options.superuser() != null || options.login() != null) {
      rights.requireSuperuser("change anything but one's own password");
    }
    User changed = with(options, user);
    if (user.id() == User.FIRST.id() && !(changed.superuser() && changed.login())) {
      throw new SqlException(
          SqlState.INSUFFICIENT_PRIVILEGE,
          "role \"" + user.name() + "\" must remain a superuser that can log in");
    }
    edit.put(changed);
    return "ALTER ROLE";
  }

  String drop(Definition.DropUsers statement) {
    rights.requireSuperuser("drop a user");
    for (String name : statement.names()) {
      if (statement.ifExists() && rights.catalog().access().user(name).isEmpty()) {
        request.notice("role \"" + name + "\" does not exist, skipping");
      } else {
        drop(Names.user(name, rights));
      }
    }
    return "DROP ROLE";
  }

  private void drop(User user) {
    if (user.id() == rights.user()) {
      throw new SqlException(SqlState.OBJECT_IN_USE, "current user cannot be dropped");
    }
    if (user.id() == User.FIRST.id()) {
      throw new SqlException(
          SqlState.DEPENDENT_OBJECTS_STILL_EXIST,
          "cannot drop role " + user.name() + " because it is required by the database system");
    }
    String dependants =
        rights.catalog().access().lists().entrySet().stream()
            .filter(list -> list.getValue().mentions(user.id()))
            .map(
                list ->
                    (list.getValue().owner() == user.id() ? "owner of " : "privileges for ")
                        + describe(list.getKey()))
            .sorted()
            .collect(Collectors.joining("\n"));
    if (!dependants.isEmpty()) {
      throw new SqlException(
              SqlState.DEPENDENT_OBJECTS_STILL_EXIST,
              "role \"" + user.name() + "\" cannot be dropped because some objects depend on it")
          .withDetail(dependants)
          .withHint(
              "REASSIGN OWNED gives its objects to another user, and REVOKE ends its privileges.");
    }
    edit.drop(user);
  }

  private String describe(long object) {
    Catalog catalog = rights.catalog();
    return Optional.ofNullable(catalog.find(object))
        .map(Relation::describe)
        .or(() -> catalog.query(object).map(query -> "query \"" + query.name() + "\""))
        .or(
            () ->
                catalog.schemas().entrySet().stream()
                    .filter(schema -> schema.getValue() == object)
                    .map(schema -> "schema \"" + schema.getKey() + "\"")
                    .findAny())
        .orElseThrow();
  }

  private User with(Definition.UserOptions options, User user) {
    User changed =
        new User(
            user.id(),
            user.name(),
            Objects.requireNonNullElse(options.superuser(), user.superuser()),
            Objects.requireNonNullElse(options.login(), user.login()),
            user.verifier());
    String password = options.password();
    if (password == null) {
      return changed;
    }
    User result = changed.withVerifier(password.isEmpty() ? null : Verifier.of(password).text());
    User first = user.id() == User.FIRST.id() ? result : rights.catalog().access().first();
    if (first.verifier() == null) {
      request.warn(
          "\""
              + first.name()
              + "\" has no password, so any user of this machine can connect as a superuser");
    }
    return result;
  }
}
