package sluice.database.system;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.engine.continuous.runtime.Ledger;
import sluice.values.plan.Plan;
import sluice.values.type.SqlType;

/**
 * {@code sluice.ledger}: what became of the rows of each input of each query. {@code sluice.flows}
 * has the same counts as they stand, without waiting for the queries.
 */
final class LedgerTable {
  static final long OID = 16_002;
  private static final long FLOWS_OID = 16_031;

  private record Row(
      QueryStatus status,
      int input,
      String outcome,
      @Nullable String destination,
      boolean copied,
      long rows) {
    Dataflow plan() {
      return status.query().plan();
    }

    @Nullable Long sourceOid() {
      return input != Dataflow.RESULT && plan().inputs().get(input).rows() instanceof Plan.Scan scan
          ? Long.valueOf(scan.relation())
          : null;
    }

    @Nullable Long destinationOid() {
      return destination == null
          ? null
          : plan().sinks().stream()
              .filter(sink -> sink.name().equals(destination))
              .map(Dataflow.Sink::relation)
              .findFirst()
              .orElse(DeadLetters.STREAM.id());
    }
  }

  private LedgerTable() {}

  static SystemTable<?> table() {
    return lines(OID, "ledger", plan -> false);
  }

  static SystemTable<?> flows() {
    return lines(FLOWS_OID, "flows", LedgerTable::makesRows)
        .column("source_oid", SqlType.OID, Row::sourceOid)
        .column("destination_oid", SqlType.OID, Row::destinationOid);
  }

  /** Whether the target gets rows that the query makes, and not those of an input. */
  private static boolean makesRows(Dataflow plan) {
    List<Node> nodes = new ArrayList<>();
    plan.root().walk(nodes::add);
    return nodes.stream()
        .anyMatch(
            node ->
                node instanceof Node.WindowAggregate
                    || node instanceof Node.SessionAggregate
                    || node instanceof Node.GroupAggregate
                    || node instanceof Node.Join
                    || node instanceof Node.Process);
  }

  private static SystemTable<Row> lines(long oid, String name, Predicate<Dataflow> showsNoResults) {
    return new SystemTable<Row>(
            oid,
            Catalog.SYSTEM_SCHEMA,
            name,
            view ->
                QueryStatus.all(view).stream()
                    .flatMap(status -> rows(status, showsNoResults).stream())
                    .toList())
        .column("query", SqlType.TEXT, row -> row.plan().name())
        .column("input", SqlType.TEXT, row -> row.plan().inputName(row.input))
        .column("outcome", SqlType.TEXT, Row::outcome)
        .column("destination", SqlType.TEXT, Row::destination)
        .column("copied", SqlType.BOOLEAN, Row::copied)
        .column("rows", SqlType.BIGINT, Row::rows);
  }

  private static List<Row> rows(QueryStatus status, Predicate<Dataflow> showsNoResults) {
    Dataflow plan = status.query().plan();
    Ledger ledger = status.progress().ledger();
    List<Row> rows = new ArrayList<>();
    IntStream.concat(IntStream.range(0, plan.inputs().size()), IntStream.of(Dataflow.RESULT))
        .forEach(
            input -> {
              if (input != Dataflow.RESULT || ledger.kept(input) > 0 || showsNoResults.test(plan)) {
                rows.add(
                    new Row(
                        status, input, "kept", plan.target().name(), false, ledger.kept(input)));
              }
              if (ledger.filtered(input) > 0) {
                rows.add(new Row(status, input, "filtered", null, false, ledger.filtered(input)));
              }
              ledger.diverted().entrySet().stream()
                  .filter(line -> line.getKey().input() == input && line.getValue() > 0)
                  .map(
                      line ->
                          new Row(
                              status,
                              input,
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
