package sluice.values.function.session;

import static sluice.values.function.Volatility.SESSION;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.Lists;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.function.SqlFunction;

/** The session and its settings. */
public final class SessionFunctions {
  private static final int UTF8 = 6;

  private SessionFunctions() {}

  @SqlFunction(
      value = "version() -> text",
      doc = "The version of Postgres that Sluice answers as, and its own.",
      volatility = SESSION)
  public static String version(Environment environment) {
    return "PostgreSQL " + session(environment).setting("server_version");
  }

  @SqlFunction(
      value = "current_user|session_user() -> name",
      doc = "The user who is connected.",
      volatility = SESSION)
  public static String user(Environment environment) {
    return session(environment).user();
  }

  @SqlFunction(
      value = "current_database() -> name",
      doc = "The name of the database.",
      volatility = SESSION)
  public static String database(Environment environment) {
    return session(environment).database();
  }

  @SqlFunction(
      value = "pg_backend_pid() -> int4",
      doc = "The number of this connection.",
      volatility = SESSION)
  public static long processId(Environment environment) {
    return session(environment).processId();
  }

  @SqlFunction(
      value = "current_schema() -> name",
      doc = "The first schema of search_path that exists.",
      volatility = SESSION)
  public static @Nullable String schema(Environment environment) {
    return schemas(environment, false).stream().findFirst().orElse(null);
  }

  @SqlFunction(
      value = "current_schemas(bool) -> name[]",
      doc =
          "The schemas of search_path that exist; if asked, also pg_catalog, which is always searched.",
      volatility = SESSION)
  public static List<String> schemas(Environment environment, boolean implicit) {
    List<String> schemas = environment.service(CatalogFacts.class).searchedSchemas();
    return implicit && !schemas.contains("pg_catalog")
        ? Lists.concat(List.of("pg_catalog"), schemas)
        : schemas;
  }

  @SqlFunction(
      value = "current_setting(text, bool=false) -> text",
      doc = "The value of a setting. With true, an unknown setting gives NULL and no error.",
      volatility = SESSION)
  public static @Nullable String setting(Environment environment, String name, boolean missingOk) {
    String value = session(environment).setting(name);
    if (value == null && !missingOk) {
      throw new SqlException(
          SqlState.UNDEFINED_OBJECT, "unrecognized configuration parameter \"" + name + "\"");
    }
    return value;
  }

  @SqlFunction(
      value = "set_config(text, text, bool) -> text",
      doc =
          "Changes a setting, with true only until the transaction ends, and gives its new value.",
      volatility = SESSION,
      strict = false)
  public static @Nullable String set(
      Environment environment,
      @Nullable String name,
      @Nullable String value,
      @Nullable Boolean local) {
    if (name == null) {
      throw new SqlException(SqlState.NULL_VALUE_NOT_ALLOWED, "SET requires parameter name");
    }
    session(environment).set(name, value, Boolean.TRUE.equals(local));
    return session(environment).setting(name);
  }

  @SqlFunction(
      value = "pg_is_in_recovery() -> bool",
      doc = "False, since a server takes no connection until it has recovered.")
  public static boolean isInRecovery() {
    return false;
  }

  @SqlFunction(
      value = "pg_encoding_to_char(int4) -> name",
      doc = "The name of an encoding. Sluice has only UTF8.")
  public static String encodingName(long encoding) {
    return encoding == UTF8 ? "UTF8" : "";
  }

  private static SessionFacts session(Environment environment) {
    return environment.service(SessionFacts.class);
  }
}
