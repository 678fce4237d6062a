package sluice.database.system;

import java.util.Optional;
import sluice.database.catalog.Catalog;
import sluice.values.type.SqlType;

/** {@code sluice.query_inputs}: how far each query has read each of its inputs. */
final class QueryInputsTable {
  static final long OID = 16_004;

  private QueryInputsTable() {}

  static SystemTable<?> table() {
    return new SystemTable<QueryStatus.Input>(
            OID,
            Catalog.SYSTEM_SCHEMA,
            "query_inputs",
            view ->
                QueryStatus.all(view).stream().flatMap(status -> status.inputs().stream()).toList())
        .column("query", SqlType.TEXT, input -> input.of().query().name())
        .column("input", SqlType.TEXT, input -> input.plan().name())
        .column(
            "relation",
            SqlType.TEXT,
            input ->
                Optional.ofNullable(input.relation())
                    .map(relation -> relation.name().toString())
                    .orElse(null))
        .column(
            "rows_read",
            SqlType.BIGINT,
            input -> input.of().progress().ledger().read(input.index()))
        .column("lag", SqlType.BIGINT, QueryStatus.Input::lag)
        .column("watermark", SqlType.TIMESTAMP, input -> QueryStatus.timestamp(input.watermark()));
  }
}
