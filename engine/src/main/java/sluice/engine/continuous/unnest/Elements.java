package sluice.engine.continuous.unnest;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.engine.expand.Expansion;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.RowCodec;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.type.SqlType;

/** The rows that a batch expands to, made a batch at a time. */
final class Elements {
  private static final int MOST_OF_ONE_ROW = 1_000_000;

  private final Expansion expansion;
  private final List<SqlType> addedTypes;
  private final Batch input;
  private final Batch operands;
  private final IntUnaryOperator rowBytes;
  private final Environment environment;
  private final List<Failure> failures = new ArrayList<>();
  private int row = -1;
  private int taken;
  private Iterator<@Nullable Object[]> rest = Collections.emptyIterator();

  /**
   * Some expanded rows.
   *
   * @param owners for each, the input row that it comes from
   */
  record Run(Batch rows, int[] owners) {}

  /**
   * @param values the input's columns, then the arguments of the functions
   * @param rowBytes the size of what each element of an input row stands for, which ends a batch
   */
  Elements(
      Expansion expansion,
      List<SqlType> addedTypes,
      Batch values,
      IntUnaryOperator rowBytes,
      Environment environment) {
    this.expansion = expansion;
    this.addedTypes = addedTypes;
    this.rowBytes = rowBytes;
    this.environment = environment;
    int width = values.width() - expansion.arguments().size();
    input = values.project(0, width);
    operands = values.project(width, values.width());
  }

  /** The next rows, or null at the end. */
  @Nullable Run next() {
    BatchBuilder added = new BatchBuilder(addedTypes);
    IntArrayList owners = new IntArrayList();
    long bytes = 0;
    while (row < input.size() && bytes < Batch.BYTES && !added.isFull()) {
      if (appendNext(added)) {
        owners.add(row);
        bytes += RowCodec.roomFor(input, row) + rowBytes.applyAsInt(row);
      }
    }
    return owners.isEmpty()
        ? null
        : new Run(
            input.gather(owners.elements(), owners.size()).with(added.finish()),
            owners.toIntArray());
  }

  int inputRows() {
    return input.size();
  }

  /** The input rows so far on which a function has failed, perhaps after some of their elements. */
  List<Failure> failures() {
    return failures;
  }

  /** Appends an element of the row in hand, or else turns to the next row. */
  private boolean appendNext(BatchBuilder added) {
    try {
      if (rest.hasNext()) {
        if (++taken > MOST_OF_ONE_ROW) {
          throw new SqlException(
              SqlState.PROGRAM_LIMIT_EXCEEDED,
              "one row expands to more than " + MOST_OF_ONE_ROW + " rows");
        }
        added.addRow(rest.next());
        return true;
      }
      if (++row < input.size()) {
        taken = 0;
        rest = expansion.rows(operands, row, environment);
      }
    } catch (SqlException error) {
      if (!error.state().blamesRow()) {
        throw error;
      }
      added.abandonRow();
      failures.add(new Failure(row, error.abridged()));
      rest = Collections.emptyIterator();
    }
    return false;
  }
}
