package sluice.database.define;

import java.util.List;
import java.util.Optional;
import sluice.database.access.Rights;
import sluice.database.access.Verifier;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CatalogStore;
import sluice.database.catalog.QueryDefinition;
import sluice.database.request.Request;
import sluice.database.run.Barrier;
import sluice.database.run.Scheduler;
import sluice.planner.statement.Definition;
import sluice.values.error.SqlException;
import sluice.values.rights.Privilege;

/**
 * Runs the statements about users, rights and owners. A query whose owner loses a right that it
 * needs is paused in the same commit, so it keeps its place and its state.
 */
public final class AccessChanges {
  private final CatalogStore catalogs;
  private final Scheduler scheduler;

  public AccessChanges(CatalogStore catalogs, Scheduler scheduler) {
    this.catalogs = catalogs;
    this.scheduler = scheduler;
  }

  /** Gives the first user a password, on the word of whoever opened the data folder. */
  public void setFirstPassword(String password) {
    String verifier = Verifier.of(password).text();
    try (CatalogStore.Edit edit = catalogs.edit(() -> {})) {
      edit.put(catalogs.current().access().first().withVerifier(verifier));
      edit.publish();
    }
  }

  String execute(Definition.Access statement, Request request) {
    try (CatalogStore.Edit edit = catalogs.edit(request.environment()::checkCancelled)) {
      String tag = change(statement, edit, request);
      Catalog next = edit.catalog();
      List<QueryDefinition> stranded =
          next.queries().stream()
              .filter(query -> !query.paused() && obstacle(query, next).isPresent())
              .toList();
      // The queries first finish the commits that were acknowledged while they had their rights.
      try (Barrier barrier =
          scheduler.barrierForStopping(stranded.stream().map(QueryDefinition::id).toList())) {
        barrier.await(request.environment());
        stranded.forEach(query -> edit.put(query.withPaused(true)));
        edit.publish();
      }
      for (QueryDefinition query : stranded) {
        boolean seen = request.rights(next).maySee(query);
        request.warn(
            (seen ? query.describe() : "a query of another user")
                + " is paused, because its owner lacks a right that it needs");
      }
      return tag;
    }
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
