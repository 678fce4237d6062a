package sluice.database.session;

import java.time.Clock;
import java.util.List;
import sluice.database.access.GuardedNamespace;
import sluice.database.access.Rights;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.User;
import sluice.database.system.postgres.PostgresCatalog;
import sluice.database.system.postgres.Sizes;
import sluice.planner.bind.Namespace;
import sluice.values.type.Formats;

/**
 * What names and literals mean to a session at one moment. A statement bound in a scope stays valid
 * for as long as the session has that scope.
 */
record Scope(
    Catalog catalog,
    Rights rights,
    List<String> searchPath,
    Namespace namespace,
    Formats formats,
    PostgresCatalog objects) {
  static Scope of(Catalog catalog, User user, Settings settings, Clock clock, Sizes sizes) {
    Rights rights = new Rights(catalog, user.id());
    List<String> path = settings.searchPath();
    PostgresCatalog objects = new PostgresCatalog(rights, path, sizes);
    return new Scope(
        catalog,
        rights,
        path,
        new GuardedNamespace(catalog.namespace(path), rights),
        new Formats(settings.zone(), settings.dateOrder(), objects, clock),
        objects);
  }

  boolean isCurrent(Catalog latest, Settings settings) {
    return catalog == latest
        && searchPath.equals(settings.searchPath())
        && formats.zone().equals(settings.zone())
        && formats.dateOrder() == settings.dateOrder();
  }
}
