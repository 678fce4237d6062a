package sluice.database.session;

import java.time.Clock;
import java.util.List;
import sluice.database.catalog.Catalog;
import sluice.engine.type.Formats;
import sluice.planner.Namespace;

/**
 * What names and literals mean to a session at one moment. A statement bound in a scope stays valid
 * for as long as the session has that scope.
 */
record Scope(Catalog catalog, List<String> searchPath, Namespace namespace, Formats formats) {
  static Scope of(Catalog catalog, Settings settings, Clock clock) {
    List<String> path = settings.searchPath();
    return new Scope(
        catalog,
        path,
        catalog.namespace(path),
        new Formats(settings.zone(), settings.dateOrder(), Formats.ObjectNames.NONE, clock));
  }

  boolean isCurrent(Catalog latest, Settings settings) {
    return catalog == latest
        && searchPath.equals(settings.searchPath())
        && formats.zone().equals(settings.zone())
        && formats.dateOrder() == settings.dateOrder();
  }
}
