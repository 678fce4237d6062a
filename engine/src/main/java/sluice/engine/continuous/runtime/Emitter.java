package sluice.engine.continuous.runtime;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Origin;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.LongColumn;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.type.Field;

/** Collects the rows that an operator makes one by one, and hands them on as chunks. */
public final class Emitter {
  private final BatchBuilder rows;
  private final Consumer<Chunk> next;
  private Origin origin;
  private int[] positions = new int[16];
  private @Nullable BitSet retractions;

  public Emitter(List<Field> fields, Consumer<Chunk> next) {
    rows = new BatchBuilder(Field.types(fields));
    this.next = next;
    origin = Origin.result(fields);
  }

  /**
   * Sets the origin of the rows that follow, from an {@link Origin#code}. It is {@code result} at
   * first.
   */
  public Emitter from(long code) {
    if (code != origin.code()) {
      flush();
      origin = Origin.of(code, origin.fields());
    }
    return this;
  }

  /** Where the values of the next row go. */
  public BatchBuilder row() {
    return rows;
  }

  public void appendLong(int column, long value) {
    ((LongColumn.Builder) rows.column(column)).append(value);
  }

  /** Ends a row. */
  public void emit(int position, boolean retracts) {
    int row = rows.size();
    if (row == positions.length) {
      positions = Arrays.copyOf(positions, row * 2);
    }
    positions[row] = position;
    if (retracts) {
      retractions = retractions == null ? new BitSet() : retractions;
      retractions.set(row);
    }
    rows.endRow();
    if (rows.isFull()) {
      flush();
    }
  }

  /** Ends a row that failed while it was made, and reports it. */
  public void fail(int position, boolean retracts, SqlException error, Exits exits) {
    rows.endRow();
    Batch all = rows.build();
    int last = all.size() - 1;
    handOn(all.slice(0, last));
    if (!retracts) {
      exits.fail(
          Chunk.at(position, all.slice(last, last + 1), origin), List.of(new Failure(0, error)));
    }
  }

  public void flush() {
    if (rows.size() > 0) {
      handOn(rows.build());
    }
  }

  private void handOn(Batch batch) {
    Chunk chunk = Chunk.of(batch, Arrays.copyOf(positions, batch.size()), retractions, origin);
    retractions = null;
    next.accept(chunk);
  }
}
