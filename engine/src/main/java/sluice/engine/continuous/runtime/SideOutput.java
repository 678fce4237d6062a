package sluice.engine.continuous.runtime;

import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Origin;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.column.LongColumn;
import sluice.values.column.Selection;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * A side-output clause at work: it gives rows the shape of its table, writes them, and counts them.
 */
public final class SideOutput {
  private final Run run;
  private final Dataflow.Side side;
  private final Program shape;
  private final BitSet used;
  private final Outlet outlet;

  public SideOutput(Run run, Dataflow.Side side) {
    this.run = run;
    this.side = side;
    shape = Programs.compile(Expr.TRUE, side.select());
    used = Exprs.usedColumns(side.select());
    outlet = run.outlet(side.sink());
  }

  /**
   * Where an operator sends the rows that it drops: to their clause, or without one, into the count
   * of filtered rows.
   */
  public static Operator orFiltered(Run run, Dataflow.@Nullable Side side) {
    Run.Branch exits = run.exits();
    if (side != null && exits != null) {
      return exits.side(side);
    }
    SideOutput output = side == null ? null : new SideOutput(run, side);
    return new Operator() {
      @Override
      public void begin(Timeline time) {
        if (output != null) {
          output.begin(time);
        }
      }

      @Override
      public void accept(Chunk chunk) {
        if (output == null) {
          run.ledger().filter(chunk.origin(), chunk.newRows());
        } else {
          output.write(chunk, false);
        }
      }

      @Override
      public void finish() {}
    };
  }

  /**
   * Where a function sends the rows of one of its tags: to their clause, or without one, to the
   * dead letters.
   */
  public static Consumer<Chunk> orDeadLetters(Run run, Dataflow.@Nullable Side side, String tag) {
    if (side == null) {
      return chunk -> run.deadLetters().write(chunk, chunk.origin(), tag, false, List.of());
    }
    SideOutput output = new SideOutput(run, side);
    return chunk -> output.write(chunk, false);
  }

  void begin(Timeline time) {
    outlet.begin(time);
  }

  /**
   * Diverts or copies rows. Returns those on which the clause's {@code SELECT} failed, which have
   * gone to {@code error}.
   */
  Selection write(Chunk chunk, boolean copied) {
    if (chunk.size() == 0) {
      return Selection.NONE;
    }
    Origin row = Origin.result(side.fields());
    Program.Result shaped =
        shape.run(withAdded(chunk, chunk.rows(), row, List.of()), run.environment());
    Chunk originals = chunk.select(shaped.passed());
    store(
        originals.withRows(shaped.output()).withoutRetractions(),
        originals.withoutRetractions(),
        row,
        copied);
    return run.fail(chunk, shaped.failures());
  }

  /** Takes rows that failed, in the shape of their origin. */
  void writeFailures(Chunk chunk, List<SqlException> causes) {
    Origin origin = chunk.origin();
    Column[] own = new Column[side.fields().size()];
    for (int c = 0; c < own.length; c++) {
      Field field = side.fields().get(c);
      int index = origin.input() == Origin.NO_INPUT ? -1 : origin.fields().indexOf(field);
      own[c] =
          index < 0 ? Values.repeat(field.type(), null, chunk.size()) : chunk.rows().column(index);
    }
    Program.Result shaped =
        shape.run(
            withAdded(chunk, new Batch(chunk.size(), own), origin, causes), run.environment());
    refuse(chunk, origin, shaped.failures(), false);
    store(
        chunk.select(shaped.passed(), shaped.output()),
        chunk.select(shaped.passed()),
        origin,
        false);
  }

  private void store(Chunk shaped, Chunk originals, Origin shapeOfOriginals, boolean copied) {
    Program.Result stored = outlet.write(shaped);
    run.ledger()
        .divert(shaped.origin(), side.tag(), side.sink().name(), copied, stored.passed().size());
    refuse(originals, shapeOfOriginals, stored.failures(), copied);
  }

  private void refuse(Chunk rows, Origin shapeOfRows, List<Failure> failures, boolean copied) {
    if (!failures.isEmpty()) {
      run.deadLetters()
          .write(
              rows.select(Run.rowsOf(failures)),
              shapeOfRows,
              side.tag(),
              copied,
              failures.stream().map(Failure::error).toList());
    }
  }

  /**
   * The row's own columns and the six of {@link Dataflow.Added}. Only those that the clause reads
   * are computed.
   */
  private Batch withAdded(Chunk chunk, Batch own, Origin shapeOfChunk, List<SqlException> causes) {
    Dataflow.Added[] added = Dataflow.Added.values();
    if (used.nextSetBit(own.width()) < 0) {
      return own;
    }
    Column[] columns = new Column[added.length];
    for (Dataflow.Added column : added) {
      columns[column.ordinal()] =
          used.get(own.width() + column.ordinal())
              ? values(column, chunk, shapeOfChunk, causes)
              : Values.repeat(column.type(SqlType.TIMESTAMP), null, chunk.size());
    }
    return own.with(columns);
  }

  private Column values(
      Dataflow.Added column, Chunk chunk, Origin shapeOfChunk, List<SqlException> causes) {
    return switch (column) {
      case TAG -> Values.repeat(SqlType.TEXT, side.tag(), chunk.size());
      case QUERY -> Values.repeat(SqlType.TEXT, run.plan().name(), chunk.size());
      case WATERMARK -> watermarks(chunk);
      case CODE -> DeadLetters.codes(causes, chunk.size());
      case ERROR -> DeadLetters.messages(causes, chunk.size());
      case ROW -> shapeOfChunk.json(chunk.rows(), run.environment().formats());
    };
  }

  private Column watermarks(Chunk chunk) {
    LongColumn.Builder marks = new LongColumn.Builder(chunk.size());
    boolean late = side.tag().equals(Dataflow.LATE);
    for (int row = 0; row < chunk.size(); row++) {
      long behind = run.behind(chunk, row, late);
      if (behind == Timeline.NO_WATERMARK) {
        marks.appendNull();
      } else {
        marks.append(behind);
      }
    }
    return marks.build();
  }
}
