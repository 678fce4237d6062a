package sluice.engine.continuous.runtime;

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
  private final Run run;
  private final Dataflow.Sink sink;
  private final Program casts;
  private @Nullable Admission admission;
  private Timeline time = Timeline.still(Timeline.NO_WATERMARK);

  Outlet(Run run, Dataflow.Sink sink) {
    this.run = run;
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

  /** Writes the rows that the relation takes, and returns which they were. */
  Program.Result write(Chunk chunk) {
    Program.Result result = admit(chunk.rows());
    Relation relation = run.host().relation(sink.relation());
    if (!sink.updates() && !relation.primaryKey().isEmpty()) {
      result =
          Admission.then(
              result,
              Admission.without(result.output(), run.host().claim(relation, result.output())));
    }
    if (!result.passed().isEmpty()) {
      run.destination(sink.relation())
          .add(chunk.select(result.passed(), result.output()), sink.updates(), run.isFresh(chunk));
    }
    return result;
  }

  Program.Result admit(Batch rows) {
    Relation relation = run.host().relation(sink.relation());
    if (admission == null || admission.relation() != relation) {
      admission = new Admission(relation, sink.columns());
    }
    Program.Result cast = casts.run(rows, run.environment());
    return Admission.then(cast, admission.admit(cast.output(), run.environment()));
  }
}
