package sluice.database.system;

import java.util.List;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.read.SystemScans;
import sluice.database.run.Scheduler;
import sluice.values.column.Batch;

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
  public Batch read(long table, List<Integer> columns, Sources sources) {
    return tables
        .get(table)
        .read(new SystemView(sources.rights().readable(), sources, scheduler, connectors), columns);
  }
}
