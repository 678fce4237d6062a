package sluice.planner.bind;

import org.jspecify.annotations.Nullable;
import sluice.engine.plugin.LoadedFunction;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Name;

/** The relations that a statement can name, seen through one session's {@code search_path}. */
public interface Namespace {
  /** The relation of that name, in the given schema or else along the path. */
  @Nullable Relation find(@Nullable String schema, String name);

  Relation relation(long id);

  /** Fails unless the session may read the rows of a relation that a statement names. */
  default void requireReadable(Relation relation) {}

  /** The Java function of that name, in the given schema or else along the path. */
  default @Nullable JavaFunction function(@Nullable String schema, String name) {
    return null;
  }

  /** The class of a Java function. */
  default LoadedFunction load(JavaFunction function) {
    throw new SqlException(SqlState.UNDEFINED_FUNCTION, function.describe() + " does not exist");
  }

  /** The full name that a new relation gets. Fails if its schema is missing or is the system's. */
  Name nameForNew(@Nullable String schema, String name);
}
