package sluice.database.system;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.engine.continuous.plan.Dataflow;
import sluice.values.type.SqlType;

/**
 * {@code sluice.outputs}: the relations that each query writes, with the tag that leads to each;
 * NULL for the main output.
 */
final class OutputsTable {
  private static final long OID = 16_021;

  private record Output(String query, @Nullable String tag, long relation, String destination) {
    Output(Dataflow plan, @Nullable String tag, Dataflow.Sink sink) {
      this(plan.name(), tag, sink.relation(), sink.name());
    }
  }

  private OutputsTable() {}

  static SystemTable<?> table() {
    return new SystemTable<Output>(
            OID,
            Catalog.SYSTEM_SCHEMA,
            "outputs",
            view ->
                view.catalog().queries().stream()
                    .flatMap(query -> outputs(query.plan()))
                    .distinct()
                    .toList())
        .column("query", SqlType.TEXT, Output::query)
        .column("tag", SqlType.TEXT, Output::tag)
        .column("destination", SqlType.TEXT, Output::destination)
        .column("destination_oid", SqlType.OID, Output::relation);
  }

  private static Stream<Output> outputs(Dataflow plan) {
    return Stream.concat(
        Stream.of(new Output(plan, null, plan.target())),
        plan.sides().stream().map(side -> new Output(plan, side.tag(), side.sink())));
  }
}
