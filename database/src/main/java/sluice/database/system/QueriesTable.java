package sluice.database.system;

import sluice.database.catalog.Catalog;
import sluice.database.catalog.CreateText;
import sluice.values.type.SqlType;

/** {@code sluice.queries}: each continuous query, how far behind it is, and what it waits for. */
public final class QueriesTable {
  public static final long OID = 16_003;

  private QueriesTable() {}

  static SystemTable<?> table() {
    return new SystemTable<QueryStatus>(OID, Catalog.SYSTEM_SCHEMA, "queries", QueryStatus::all)
        .column("name", SqlType.TEXT, status -> status.query().name())
        .column("status", SqlType.TEXT, QueryStatus::status)
        .column("target", SqlType.TEXT, status -> status.query().plan().target().name())
        .column(
            "lag",
            SqlType.BIGINT,
            status -> status.inputs().stream().mapToLong(QueryStatus.Input::lag).sum())
        .column(
            "state_bytes",
            SqlType.BIGINT,
            status -> status.view().reader().stateBytes(status.query().id()))
        .column(
            "watermark",
            SqlType.TIMESTAMP,
            status ->
                status
                    .slowest()
                    .map(input -> QueryStatus.timestamp(input.watermark()))
                    .orElse(null))
        .column(
            "held_back_by",
            SqlType.TEXT,
            status -> status.slowest().map(input -> input.plan().name()).orElse(null))
        .column(
            "next_firing",
            SqlType.TIMESTAMP,
            status -> status.progress().due() == Long.MAX_VALUE ? null : status.progress().due())
        .column("waiting_for", SqlType.TEXT, QueryStatus::waitingFor)
        .column("error", SqlType.TEXT, QueryStatus::failure)
        .column("created", SqlType.TIMESTAMPTZ, status -> status.query().created())
        .column(
            "definition",
            SqlType.TEXT,
            status -> CreateText.of(status.query(), status.view().catalog()))
        .column("engine", SqlType.TEXT, status -> status.query().onFlink() ? "flink" : "local")
        .column("parallelism", SqlType.INTEGER, status -> Math.max(1, status.query().parallelism()))
        .column("job_id", SqlType.TEXT, QueryStatus::jobId);
  }
}
