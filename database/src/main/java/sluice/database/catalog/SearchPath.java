package sluice.database.catalog;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.engine.plugin.LoadedFunction;
import sluice.planner.bind.Namespace;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Name;

/** The catalog seen through a {@code search_path}. */
final class SearchPath implements Namespace {
  private static final String POSTGRES_SCHEMA = "pg_catalog";

  private final Catalog catalog;
  private final List<String> path;

  SearchPath(Catalog catalog, List<String> path) {
    this.catalog = catalog;
    this.path = path;
  }

  @Override
  public @Nullable Relation find(@Nullable String schema, String name) {
    if (schema != null) {
      return catalog.find(new Name(schema, name));
    }
    Relation found = path.contains(POSTGRES_SCHEMA) ? null : find(POSTGRES_SCHEMA, name);
    for (int i = 0; found == null && i < path.size(); i++) {
      found = find(path.get(i), name);
    }
    return found;
  }

  @Override
  public Relation relation(long id) {
    return catalog.relation(id);
  }

  @Override
  public @Nullable JavaFunction function(@Nullable String schema, String name) {
    return (schema == null ? path.stream() : Stream.of(schema))
        .flatMap(each -> catalog.functions().find(new Name(each, name)).stream())
        .findFirst()
        .orElse(null);
  }

  @Override
  public LoadedFunction load(JavaFunction function) {
    return catalog.functions().plugins().load(function);
  }

  @Override
  public Name nameForNew(@Nullable String schema, String name) {
    String chosen =
        schema != null
            ? schema
            : path.stream()
                .filter(
                    candidate ->
                        catalog.schemas().containsKey(candidate)
                            && !Catalog.SYSTEM_SCHEMAS.containsKey(candidate))
                .findFirst()
                .orElseThrow(
                    () ->
                        new SqlException(
                            SqlState.INVALID_SCHEMA_NAME,
                            "no schema has been selected to create in"));
    if (!catalog.schemas().containsKey(chosen)) {
      throw new SqlException(
          SqlState.INVALID_SCHEMA_NAME, "schema \"" + chosen + "\" does not exist");
    }
    if (Catalog.SYSTEM_SCHEMAS.containsKey(chosen)) {
      throw new SqlException(
              SqlState.INSUFFICIENT_PRIVILEGE,
              "permission denied to create \"" + chosen + "." + name + "\"")
          .withDetail("System schemas cannot be changed.");
    }
    return new Name(chosen, name);
  }
}
