package sluice.database.define;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import sluice.database.access.Rights;
import sluice.database.access.Verifier;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.request.Request;
import sluice.planner.statement.Definition;
import sluice.values.error.SqlException;
import sluice.values.rights.Privilege;

/**
 * Runs the statements about users, rights and owners. A query whose owner loses a right that it
 * needs is paused in the same commit, so it keeps its place and its state.
 */
final class AccessChanges {
  /** How long a query's backlog may put off the loss of a right. */
  private static final long CATCH_UP_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final CatalogStore catalogs;
  private final QueryStops stops;

  AccessChanges(CatalogStore catalogs, QueryStops stops) {
    this.catalogs = catalogs;
    this.stops = stops;
  }

  void setFirstPassword(String password) {
    String verifier = Verifier.of(password).text();
    try (CatalogStore.Edit edit = catalogs.edit(() -> {})) {
      edit.put(catalogs.current().access().first().withVerifier(verifier));
      edit.publish();
    }
  }

  String execute(Definition.Access statement, Request request) {
    AtomicReference<String> tag = new AtomicReference<>("");
    stops.publish(
        request,
        CATCH_UP_NANOS,
        (edit, drafting) -> {
          tag.set(change(statement, edit, drafting));
          return pauseStranded(edit, drafting);
        });
    return requireNonNull(tag.get());
  }

  /** The queries first finish the commits that were acknowledged while they had their rights. */
  private static QueryStops.Draft pauseStranded(CatalogStore.Edit edit, Request request) {
    Catalog next = edit.catalog();
    List<QueryDefinition> stranded =
        next.queries().stream()
            .filter(query -> !query.paused() && obstacle(query, next).isPresent())
            .toList();
    stranded.forEach(query -> edit.put(query.withPaused(true)));
    Set<Long> ids = QueryStops.ids(stranded.stream());
    return new QueryStops.Draft(
        ids,
        ids,
        () -> {
          edit.publish();
          for (QueryDefinition query : stranded) {
            boolean seen = request.rights(next).maySee(query);
            request.warn(
                (seen ? query.describe() : "a query of another user")
                    + " is paused, because its owner lacks a right that it needs");
          }
        });
  }

  /** The error for the first right that a query needs and its owner lacks. */
  static Optional<SqlException> obstacle(QueryDefinition query, Catalog catalog) {
    Rights owner = new Rights(catalog, catalog.access().of(query.id()).owner());
    try {
      query.uses().forEach(used -> owner.require(Privilege.SELECT, catalog.relation(used)));
      owner.requireQuery(query.plan(), List.of());
      return Optional.empty();
    } catch (SqlException denied) {
      return Optional.of(denied);
    }
  }

  private String change(Definition.Access statement, CatalogStore.Edit edit, Request request) {
    Rights rights = request.rights(catalogs.current());
    UserChanges users = new UserChanges(edit, rights, request);
    GrantChanges grants = new GrantChanges(edit, rights, request);
    if (statement instanceof Definition.CreateUser create) {
      return users.create(create, catalogs.newId());
    } else if (statement instanceof Definition.AlterUser alter) {
      return users.alter(alter);
    } else if (statement instanceof Definition.DropUsers drop) {
      return users.drop(drop);
    } else if (statement instanceof Definition.SetOwner set) {
      return grants.setOwner(set);
    } else if (statement instanceof Definition.Reassign reassign) {
      return grants.reassign(reassign);
    }
    return grants.grant((Definition.Grant) statement);
  }
}
