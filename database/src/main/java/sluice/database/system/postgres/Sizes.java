package sluice.database.system.postgres;

import sluice.database.catalog.QueryDefinition;
import sluice.storage.Store;
import sluice.values.catalog.Relation;

/** The room that relations take in the data folder, as it is at each call. */
public final class Sizes {
  private final Store store;

  public Sizes(Store store) {
    this.store = store;
  }

  /** A table's rows and the changes that wait for its readers, or a stream's rows. */
  long of(Relation relation) {
    return store.tail(relation.id()).bytes()
        + (relation.isStream() ? 0 : store.latest().rowBytes(relation.id()));
  }

  /** The state of a query, which for a materialized view counts as the view's. */
  long of(QueryDefinition query) {
    return store.latest().stateBytes(query.id());
  }
}
