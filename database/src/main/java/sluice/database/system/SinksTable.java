package sluice.database.system;

import java.util.List;
import java.util.stream.Stream;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.CreateText;
import sluice.database.catalog.SinkDefinition;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.connect.SinkProgress;
import sluice.values.type.SqlType;

/** {@code sluice.sinks}: each sink, how far behind it is, and what keeps it from sending. */
public final class SinksTable {
  public static final long OID = 16_011;

  private record Row(SystemView view, SinkDefinition sink, SinkProgress progress) {}

  private SinksTable() {}

  static SystemTable<?> table(ConnectorStatuses statuses) {
    return new SystemTable<Row>(OID, Catalog.SYSTEM_SCHEMA, "sinks", SinksTable::rows)
        .column("name", SqlType.TEXT, row -> row.sink.name())
        .column("status", SqlType.TEXT, row -> statuses.status(row.sink.id()))
        .column(
            "relation",
            SqlType.TEXT,
            row -> row.view.catalog().relation(row.sink.relation()).name().toString())
        .column("topic", SqlType.TEXT, row -> row.sink.options().get("topic"))
        .column("lag", SqlType.BIGINT, row -> row.progress.lag(row.view.reader(), row.sink))
        .column("sent", SqlType.BIGINT, row -> row.progress.sent())
        .column("refused", SqlType.BIGINT, row -> row.progress.refused())
        .column("error", SqlType.TEXT, row -> statuses.error(row.sink.id()))
        .column("transactional_id", SqlType.TEXT, row -> row.sink.identity())
        .column("created", SqlType.TIMESTAMPTZ, row -> row.sink.created())
        .column("definition", SqlType.TEXT, row -> CreateText.of(row.sink, row.view.catalog()));
  }

  private static List<Row> rows(SystemView view) {
    return view.catalog().sinks().stream()
        .flatMap(
            sink ->
                Stream.ofNullable(SinkProgress.read(view.reader(), sink.id()))
                    .map(progress -> new Row(view, sink, progress)))
        .toList();
  }
}
