package sluice.database.system;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.run.LatenessCounter;
import sluice.database.system.postgres.PostgresTables;
import sluice.values.catalog.Relation;

/** Every system table. A new one is listed here. */
public final class SystemTables {
  private final ConnectorStatuses connectors;
  private final Map<Long, SystemTable<?>> tables = new LinkedHashMap<>();

  public SystemTables(ConnectorStatuses connectors, LatenessCounter lateness) {
    this.connectors = connectors;
    Stream.concat(
            PostgresTables.all(),
            Stream.of(
                FunctionsTable.table(),
                LatenessTable.table(lateness),
                LedgerTable.table(),
                LedgerTable.flows(),
                OutputsTable.table(),
                QueriesTable.table(),
                QueryInputsTable.table(),
                StreamsTable.table(connectors),
                PartitionStatus.table(connectors),
                SinksTable.table(connectors)))
        .forEach(table -> tables.put(table.relation().id(), table));
  }

  public ConnectorStatuses connectors() {
    return connectors;
  }

  public List<Relation> relations() {
    return tables.values().stream().map(SystemTable::relation).toList();
  }

  public SystemTable<?> get(long oid) {
    return requireNonNull(tables.get(oid));
  }

  /** Whether a table's rows are only right once every query has caught up. */
  public static boolean needsQueriesCaughtUp(long oid) {
    return oid == LedgerTable.OID;
  }

  /** Whether a table reports on the queries, and so must answer even while they are behind. */
  public static boolean reportsStatus(long oid) {
    return oid == QueriesTable.OID
        || oid == QueryInputsTable.OID
        || oid == StreamsTable.OID
        || oid == SinksTable.OID;
  }
}
