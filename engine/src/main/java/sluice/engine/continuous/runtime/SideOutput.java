package sluice.engine.continuous.runtime;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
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
public final class SideOutput implements Operator {
  private final Dataflow.Side side;
  private final String query;
  private final Outlet outlet;
  private final CurrentBatch batch;
  private final Ledger ledger;
  private final Exits exits;
  private final DeadLetters deadLetters;
  private final Program shape;
  private final BitSet used;

  SideOutput(
      Dataflow.Side side,
      String query,
      Outlet outlet,
      CurrentBatch batch,
      Ledger ledger,
      Exits exits,
      DeadLetters deadLetters) {
    this.side = side;
    this.query = query;
    this.outlet = outlet;
    this.batch = batch;
    this.ledger = ledger;
    this.exits = exits;
    this.deadLetters = deadLetters;
    shape = Programs.compile(Expr.TRUE, side.select());
    used = Exprs.usedColumns(side.select());
  }

  /**
   * Where an operator sends the rows that it drops: to their clause, or without one, into the count
   * of filtered rows.
   */
  public static Operator orFiltered(OperatorContext context, Dataflow.@Nullable Side side) {
    if (side != null) {
      return context.exits().side(side);
    }
    Ledger counts = context.ledger();
    return new Operator() {
      @Override
      public void begin(Timeline time) {}

      @Override
      public void accept(Chunk chunk) {
        counts.filter(chunk.origin(), chunk.newRows());
      }

      @Override
      public void finish() {}
    };
  }

  @Override
  public void begin(Timeline time) {
    outlet.begin(time);
  }

  @Override
  public void accept(Chunk chunk) {
    write(chunk, false);
  }

  @Override
  public void finish() {}

  /**
   * Diverts or copies rows. Returns those on which the clause's {@code SELECT} failed, which have
   * gone to {@code error}.
   */
  Selection write(Chunk chunk, boolean copied) {
    if (chunk.size() == 0) {
      return Selection.NONE;
    }
    Origin row = Origin.result(side.fields());
    List<Failure> failures = new ArrayList<>();
    shape.runInParts(
        withAdded(chunk, chunk.rows(), row, List.of()),
        batch.environment(),
        (part, shaped) -> {
          Chunk originals = chunk.select(shaped.passed());
          store(
              originals.withRows(shaped.output()).withoutRetractions(),
              originals.withoutRetractions(),
              row,
              copied);
          failures.addAll(shaped.failures());
        });
    return exits.fail(chunk, failures);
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
    shape.runInParts(
        withAdded(chunk, new Batch(chunk.size(), own), origin, causes),
        batch.environment(),
        (part, shaped) -> {
          refuse(chunk, origin, shaped.failures(), false);
          store(
              chunk.select(shaped.passed(), shaped.output()),
              chunk.select(shaped.passed()),
              origin,
              false);
        });
  }

  private void store(Chunk shaped, Chunk originals, Origin shapeOfOriginals, boolean copied) {
    outlet.write(
        shaped,
        stored -> {
          ledger.divert(
              shaped.origin(), side.tag(), side.sink().name(), copied, stored.passed().size());
          refuse(originals, shapeOfOriginals, stored.failures(), copied);
        });
  }

  private void refuse(Chunk rows, Origin shapeOfRows, List<Failure> failures, boolean copied) {
    if (!failures.isEmpty()) {
      deadLetters.write(
          rows.select(Failure.rows(failures)),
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
      case QUERY -> Values.repeat(SqlType.TEXT, query, chunk.size());
      case WATERMARK -> watermarks(chunk);
      case CODE -> DeadLetters.codes(causes, chunk.size());
      case ERROR -> DeadLetters.messages(causes, chunk.size());
      case ROW -> shapeOfChunk.json(chunk.rows(), batch.environment().formats());
    };
  }

  private Column watermarks(Chunk chunk) {
    LongColumn.Builder marks = new LongColumn.Builder(chunk.size());
    boolean late = side.tag().equals(Dataflow.LATE);
    for (int row = 0; row < chunk.size(); row++) {
      long behind = batch.watermarkMissed(chunk, row, late);
      if (behind == Timeline.NO_WATERMARK) {
        marks.appendNull();
      } else {
        marks.append(behind);
      }
    }
    return marks.build();
  }
}
