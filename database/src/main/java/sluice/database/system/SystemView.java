package sluice.database.system;

import sluice.database.catalog.Catalog;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.run.Scheduler;
import sluice.storage.Reader;
import sluice.values.expression.Environment;

/** What a system table's rows are made from. The reader is the statement's snapshot. */
public record SystemView(
    Catalog catalog,
    Environment environment,
    Reader reader,
    Scheduler scheduler,
    ConnectorStatuses connectors) {}
