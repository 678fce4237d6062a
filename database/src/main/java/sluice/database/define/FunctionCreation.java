package sluice.database.define;

import java.util.List;
import java.util.Set;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.request.Request;
import sluice.engine.aggregate.Aggregates;
import sluice.engine.plugin.Plugins;
import sluice.planner.statement.Definition;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;
import sluice.values.resolve.Functions;

/** {@code CREATE FUNCTION}. */
final class FunctionCreation {
  private FunctionCreation() {}

  /** The class is loaded before the catalog is locked, since that runs its constructor. */
  static String execute(
      Definition.CreateFunction statement, CatalogStore catalogs, Request request) {
    String name = statement.name().name();
    if (!Functions.named(name).isEmpty()
        || Aggregates.isAggregate(name)
        || Aggregates.isWindowFunction(name)
        || Set.of(
                "tumble",
                "hop",
                "cumulate",
                "session",
                "coalesce",
                "nullif",
                "greatest",
                "least",
                "grouping")
            .contains(name)) {
      throw new SqlException(
              SqlState.DUPLICATE_FUNCTION, "\"" + name + "\" is the name of a built-in function")
          .withHint("Choose another name.");
    }
    if (isWanted(statement, catalogs.current(), request)) {
      Plugins plugins = catalogs.current().functions().plugins();
      JavaFunction function =
          new JavaFunction(
              catalogs.newId(), statement.name(), statement.className(), statement.jar());
      plugins.load(function);
      List<JavaFunction> unused = List.of(function);
      try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
        if (isWanted(statement, catalogs.current(), request)) {
          List<JavaFunction> replaced =
              catalogs.current().functions().find(statement.name()).stream().toList();
          replaced.forEach(edit::drop);
          edit.create(function);
          edit.publish();
          unused = replaced;
        }
      } finally {
        unused.forEach(plugins::unload);
      }
    }
    return "CREATE FUNCTION";
  }

  private static boolean isWanted(
      Definition.CreateFunction statement, Catalog catalog, Request request) {
    JavaFunction existing = catalog.functions().find(statement.name()).orElse(null);
    if (existing == null) {
      return true;
    }
    if (statement.orReplace()) {
      Drops.refuseReplacement(existing, catalog);
      return true;
    }
    SqlException exists =
        new SqlException(SqlState.DUPLICATE_FUNCTION, existing.describe() + " already exists");
    if (!statement.ifNotExists()) {
      throw exists;
    }
    Definitions.skip(exists, request);
    return false;
  }
}
