package sluice.database.session;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * A session's prepared statements. SQL's {@code PREPARE} and the protocol share the names; the
 * empty name can be used again at once.
 */
final class PreparedStatements {
  private static final int LIMIT = 10_000;

  private final Map<String, Prepared> byName = new HashMap<>();

  void add(String name, Prepared statement) {
    if (!name.isEmpty() && byName.containsKey(name)) {
      throw new SqlException(
          SqlState.DUPLICATE_PREPARED_STATEMENT,
          "prepared statement \"" + name + "\" already exists");
    }
    if (!name.isEmpty() && byName.size() >= LIMIT) {
      throw new SqlException(
              SqlState.PROGRAM_LIMIT_EXCEEDED,
              "a session can have at most " + LIMIT + " prepared statements")
          .withHint("Use DEALLOCATE to free those that you have finished with.");
    }
    byName.put(name, statement);
  }

  @Nullable Prepared find(String name) {
    return byName.get(name);
  }

  Prepared get(String name) {
    Prepared statement = byName.get(name);
    if (statement == null) {
      throw new SqlException(
          SqlState.INVALID_SQL_STATEMENT_NAME,
          name.isEmpty()
              ? "unnamed prepared statement does not exist"
              : "prepared statement \"" + name + "\" does not exist");
    }
    return statement;
  }

  void remove(String name) {
    byName.remove(name);
  }

  void removeNamed() {
    byName.keySet().removeIf(name -> !name.isEmpty());
  }
}
