package sluice.database.system.postgres;

import java.util.List;
import java.util.stream.Stream;
import sluice.database.system.SystemTable;

/**
 * Every table of {@code pg_catalog} and {@code information_schema}. Those of {@code pg_catalog}
 * that are tables in Postgres have its OIDs.
 */
public final class PostgresTables {
  private PostgresTables() {}

  public static Stream<SystemTable<?>> all() {
    return Stream.of(
            RelationTables.all(),
            TypeTables.all(),
            ServerTables.all(),
            AccessTables.all(),
            EmptyTables.all(),
            InformationSchema.all())
        .flatMap(List::stream)
        .map(Table::build);
  }
}
