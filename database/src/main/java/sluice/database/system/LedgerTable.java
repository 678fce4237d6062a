package sluice.database.system;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.engine.dataflow.Dataflow;
import sluice.engine.dataflow.Ledger;
import sluice.engine.type.SqlType;

/** {@code sluice.ledger}: what became of the rows of each input of each query. */
final class LedgerTable {
  static final long OID = 16_002;

  private record Row(
      String query,
      String input,
      String outcome,
      @Nullable String destination,
      boolean copied,
      long rows) {}

  private LedgerTable() {}

  static SystemTable<?> table() {
    return new SystemTable<Row>(
            OID,
            Catalog.SYSTEM_SCHEMA,
            "ledger",
            view ->
                QueryStatus.all(view).stream().flatMap(status -> rows(status).stream()).toList())
        .column("query", SqlType.TEXT, Row::query)
        .column("input", SqlType.TEXT, Row::input)
        .column("outcome", SqlType.TEXT, Row::outcome)
        .column("destination", SqlType.TEXT, Row::destination)
        .column("copied", SqlType.BOOLEAN, Row::copied)
        .column("rows", SqlType.BIGINT, Row::rows);
  }

  private static List<Row> rows(QueryStatus status) {
    Dataflow plan = status.query().plan();
    Ledger ledger = status.progress().ledger();
    List<Row> rows = new ArrayList<>();
    IntStream.concat(IntStream.range(0, plan.inputs().size()), IntStream.of(Ledger.RESULT))
        .forEach(
            input -> {
              String name = plan.inputName(input);
              if (input != Ledger.RESULT || ledger.kept(input) > 0) {
                rows.add(
                    new Row(
                        plan.name(),
                        name,
                        "kept",
                        plan.target().name(),
                        false,
                        ledger.kept(input)));
              }
              if (ledger.filtered(input) > 0) {
                rows.add(
                    new Row(plan.name(), name, "filtered", null, false, ledger.filtered(input)));
              }
              ledger.diverted().entrySet().stream()
                  .filter(line -> line.getKey().input() == input && line.getValue() > 0)
                  .map(
                      line ->
                          new Row(
                              plan.name(),
                              name,
                              line.getKey().tag(),
                              line.getKey().destination(),
                              line.getKey().copied(),
                              line.getValue()))
                  .sorted(
                      Comparator.comparing(Row::outcome)
                          .thenComparing(Row::copied)
                          .thenComparing(row -> String.valueOf(row.destination)))
                  .forEach(rows::add);
            });
    return rows;
  }
}
