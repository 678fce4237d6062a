package sluice.database.system;

import java.util.List;
import java.util.function.LongFunction;
import sluice.database.access.Rights;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.read.SystemScans;
import sluice.database.run.Scheduler;
import sluice.storage.Reader;
import sluice.values.column.Batch;
import sluice.values.expression.Environment;

/** Makes the rows of system tables from the catalog, a snapshot and the running server. */
public record SystemTableScans(
    SystemTables tables, Scheduler scheduler, ConnectorStatuses connectors) implements SystemScans {
  @Override
  public boolean needsQueriesCaughtUp(long table) {
    return table == LedgerTable.OID;
  }

  @Override
  public boolean reportsStatus(long table) {
    return table == QueriesTable.OID
        || table == QueryInputsTable.OID
        || table == StreamsTable.OID
        || table == SinksTable.OID;
  }

  @Override
  public Batch read(
      long table,
      List<Integer> columns,
      Rights rights,
      Environment environment,
      Reader snapshot,
      LongFunction<Reader> snapshotOfQuery) {
    return tables
        .get(table)
        .read(
            new SystemView(
                rights.readable(), environment, snapshot, snapshotOfQuery, scheduler, connectors),
            columns);
  }
}
