package sluice.engine.continuous.runtime;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.values.catalog.Admission;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.compile.Programs;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;

/**
 * The way from one clause, or from the main result, into a relation: its types, defaults and
 * constraints.
 */
final class Outlet {
  private final Host host;
  private final CurrentBatch batch;
  private final Destination destination;
  private final Dataflow.Sink sink;
  private final Program casts;
  private @Nullable Admission admission;
  private Timeline time = Timeline.still(Timeline.NO_WATERMARK);

  Outlet(Dataflow.Sink sink, Host host, CurrentBatch batch, Destination destination) {
    this.host = host;
    this.batch = batch;
    this.destination = destination;
    this.sink = sink;
    casts = Programs.compile(Expr.TRUE, sink.values());
  }

  void begin(Timeline batchTime) {
    time = batchTime;
  }

  /**
   * Holds the watermark still, since the next batch may come from an input that does not pass here.
   */
  void settle() {
    time = Timeline.still(time.closing());
  }

  Timeline time() {
    return time;
  }

  /** Writes the rows that the relation takes. It reports which they were, part by part. */
  void write(Chunk chunk, Consumer<Program.Result> written) {
    admit(chunk.rows(), admitted -> written.accept(store(chunk, admitted)));
  }

  /** Makes whole rows, part by part, and writes nothing. */
  void admit(Batch rows, Consumer<Program.Result> admitted) {
    Relation relation = host.relation(sink.relation());
    if (admission == null || admission.relation() != relation) {
      admission = new Admission(relation, sink.columns());
    }
    Admission rules = admission;
    casts.runInParts(
        rows,
        batch.environment(),
        (part, cast) -> rules.admitInParts(cast, batch.environment(), admitted));
  }

  private Program.Result store(Chunk chunk, Program.Result admitted) {
    Relation relation = host.relation(sink.relation());
    Program.Result result = admitted;
    if (!sink.updates() && !relation.primaryKey().isEmpty()) {
      result =
          Admission.then(
              result, Admission.without(result.output(), host.claim(relation, result.output())));
    }
    if (!result.passed().isEmpty()) {
      destination.add(
          chunk.select(result.passed(), result.output()), sink.updates(), batch.isSourceOf(chunk));
    }
    return result;
  }
}
