package sluice.values.function.session;

import static sluice.values.function.Volatility.SESSION;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.function.SqlFunction;
import sluice.values.rights.Privilege;
import sluice.values.type.Kind;

/** The functions that ask who may do what. A list of privileges asks for any one of them. */
public final class PrivilegeFunctions {
  private static final String GRANT_OPTION = " with grant option";

  private PrivilegeFunctions() {}

  @SqlFunction(
      value = "pg_get_userbyid(oid) -> name",
      doc = "The name of a user.",
      volatility = SESSION)
  public static String userName(Environment environment, long oid) {
    return Objects.requireNonNullElse(
        catalog(environment).userName(oid), "unknown (OID=" + oid + ")");
  }

  @SqlFunction(
      value = "has_table_privilege|has_any_column_privilege(regclass, text) -> bool",
      doc = "Whether the connected user has a right on a relation.",
      volatility = SESSION)
  public static @Nullable Boolean onTable(
      Environment environment, long relation, String privileges) {
    return onTableFor(environment, self(environment), relation, privileges);
  }

  @SqlFunction(
      value = "has_table_privilege|has_any_column_privilege(name, regclass, text) -> bool",
      doc = "Whether a user has a right on a relation.",
      volatility = SESSION)
  public static @Nullable Boolean onTableFor(
      Environment environment, String user, long relation, String privileges) {
    return holds(environment, user, relation, privileges, Privilege.ON_RELATIONS);
  }

  @SqlFunction(
      value = "has_column_privilege(regclass, int2|text, text) -> bool",
      doc = "Whether the connected user has a right on a column's relation.",
      volatility = SESSION)
  public static @Nullable Boolean onColumn(
      Environment environment, long relation, Object column, String privileges) {
    return onTable(environment, relation, privileges);
  }

  @SqlFunction(
      value = "has_schema_privilege(regnamespace|text, text) -> bool",
      doc = "Whether the connected user has a right on a schema.",
      volatility = SESSION)
  public static @Nullable Boolean onSchema(
      Environment environment, Object schema, String privileges) {
    return onSchemaFor(environment, self(environment), schema, privileges);
  }

  @SqlFunction(
      value = "has_schema_privilege(name, regnamespace|text, text) -> bool",
      doc = "Whether a user has a right on a schema.",
      volatility = SESSION)
  public static @Nullable Boolean onSchemaFor(
      Environment environment, String user, Object schema, String privileges) {
    Long oid =
        schema instanceof String name
            ? catalog(environment).find(Kind.REGNAMESPACE, "\"" + name.replace("\"", "\"\"") + "\"")
            : (Long) schema;
    if (oid == null) {
      throw new SqlException(
          SqlState.INVALID_SCHEMA_NAME, "schema \"" + schema + "\" does not exist");
    }
    return holds(environment, user, oid, privileges, Privilege.ON_SCHEMAS);
  }

  @SqlFunction(
      value = "has_database_privilege|has_function_privilege(oid|text, text) -> bool",
      doc = "Whether the connected user has a right on the database or a function.",
      volatility = SESSION)
  public static boolean onDatabase(Environment environment, Object subject, String privileges) {
    return onDatabaseFor(environment, self(environment), subject, privileges);
  }

  @SqlFunction(
      value = "has_database_privilege|has_function_privilege(name, oid|text, text) -> bool",
      doc = "Every user may `CONNECT` and `EXECUTE`, and a superuser may do the rest.",
      volatility = SESSION)
  public static boolean onDatabaseFor(
      Environment environment, String user, Object subject, String privileges) {
    return catalog(environment).isSuperuser(user)
        || split(privileges).stream().anyMatch(Set.of("connect", "execute")::contains);
  }

  @SqlFunction(
      value = "pg_has_role(oid|text, text) -> bool",
      doc = "Whether the connected user is the given one, or a superuser.",
      volatility = SESSION)
  public static boolean hasRole(Environment environment, Object role, String privileges) {
    return hasRoleFor(environment, self(environment), role, privileges);
  }

  @SqlFunction(
      value = "pg_has_role(name, oid|text, text) -> bool",
      doc = "Whether the first user is the second, or a superuser.",
      volatility = SESSION)
  public static boolean hasRoleFor(
      Environment environment, String user, Object role, String privileges) {
    return catalog(environment).isSuperuser(user)
        || user.equals(role instanceof Long oid ? catalog(environment).userName(oid) : role);
  }

  private static @Nullable Boolean holds(
      Environment environment,
      String user,
      long object,
      String privileges,
      Set<Privilege> possible) {
    CatalogFacts catalog = catalog(environment);
    Boolean owns = catalog.owns(user, object);
    boolean held = false;
    for (String name : split(privileges)) {
      Privilege privilege =
          Privilege.named(name.replace(GRANT_OPTION, ""))
              .filter(possible::contains)
              .orElseThrow(
                  () ->
                      new SqlException(
                          SqlState.INVALID_PARAMETER_VALUE,
                          "unrecognized privilege type: \"" + name + "\""));
      held |=
          name.endsWith(GRANT_OPTION)
              ? Boolean.TRUE.equals(owns)
              : catalog.holds(user, privilege, object);
    }
    return owns == null ? null : Boolean.valueOf(held);
  }

  private static List<String> split(String privileges) {
    return Stream.of(privileges.toLowerCase(Locale.ROOT).split(",", -1))
        .map(String::strip)
        .toList();
  }

  private static String self(Environment environment) {
    return environment.service(SessionFacts.class).user();
  }

  private static CatalogFacts catalog(Environment environment) {
    return environment.service(CatalogFacts.class);
  }
}
