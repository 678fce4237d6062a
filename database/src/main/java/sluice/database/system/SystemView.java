package sluice.database.system;

import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.read.SystemScans;
import sluice.database.run.Scheduler;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.storage.Reader;
import sluice.values.catalog.Relation;
import sluice.values.expression.Environment;

/** What a system table's rows are made from. The catalog is the part that the reader may see. */
public record SystemView(
    Catalog catalog,
    SystemScans.Sources sources,
    Scheduler scheduler,
    ConnectorStatuses connectors) {
  public Environment environment() {
    return sources.environment();
  }

  /** The statement's snapshot. */
  public Reader reader() {
    return sources.snapshot();
  }

  /** Where a query's progress is read. */
  Reader readerOf(QueryDefinition query) {
    return sources.snapshotOfQuery().apply(query.id());
  }

  /** Whether a relation has rows that the reader may not see, and so must not learn the size of. */
  boolean hidesRowsOf(Relation relation) {
    return relation.id() == DeadLetters.STREAM.id() && !sources.rights().isSuperuser();
  }
}
