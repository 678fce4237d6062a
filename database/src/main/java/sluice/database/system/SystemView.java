package sluice.database.system;

import java.util.function.LongFunction;
import sluice.database.catalog.Catalog;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.run.Scheduler;
import sluice.storage.Reader;
import sluice.values.expression.Environment;

/**
 * What a system table's rows are made from. The reader is the statement's latest snapshot; a query
 * that caught up before the others has an earlier one.
 */
public record SystemView(
    Catalog catalog,
    Environment environment,
    Reader reader,
    LongFunction<Reader> readerOfQuery,
    Scheduler scheduler,
    ConnectorStatuses connectors) {}
