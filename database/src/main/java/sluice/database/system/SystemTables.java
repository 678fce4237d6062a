package sluice.database.system;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.run.LatenessCounter;
import sluice.values.catalog.Relation;

/** Every system table. A new one is listed here. */
public final class SystemTables {
  private final Map<Long, SystemTable<?>> tables = new LinkedHashMap<>();

  /** Sluice's own tables, and the given ones of Postgres's catalog. */
  public SystemTables(
      Stream<SystemTable<?>> postgres, ConnectorStatuses connectors, LatenessCounter lateness) {
    Stream.concat(
            postgres,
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

  public List<Relation> relations() {
    return tables.values().stream().map(SystemTable::relation).toList();
  }

  SystemTable<?> get(long oid) {
    return requireNonNull(tables.get(oid));
  }
}
