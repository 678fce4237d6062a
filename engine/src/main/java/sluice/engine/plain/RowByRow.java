package sluice.engine.plain;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.type.SqlType;

/** An operator that makes any number of rows from each input row, and can stop between any two. */
abstract class RowByRow implements BatchSource {
  private final BatchSource input;
  private final List<SqlType> addedTypes;
  private final int width;
  final Scope scope;

  private Batch batch = new Batch(0);
  private Batch operands = batch;
  private int most = 1;
  private int row;
  private boolean started;

  /** The input has {@code width} columns to pass on, and then the operands. */
  RowByRow(BatchSource input, int width, List<SqlType> addedTypes, Scope scope) {
    this.input = input;
    this.width = width;
    this.addedTypes = addedTypes;
    this.scope = scope;
  }

  /** Turns to an input row. */
  abstract void start(Batch operands, int row);

  /** Appends the added columns of one more row for the current input row, if there is one. */
  abstract boolean append(BatchBuilder added);

  @Override
  public final @Nullable Batch next() {
    scope.checkCancelled();
    if (row == batch.size()) {
      Batch next = input.next();
      if (next == null) {
        return null;
      }
      batch = next.project(0, width);
      operands = next.project(width, next.width());
      most = HeldBatch.rowsPerBatch(HeldBatch.widestRow(batch));
      row = 0;
    }
    BatchBuilder added = new BatchBuilder(addedTypes);

    int[] sources = new int[Math.min(most, 64)];
    while (row < batch.size() && added.size() < most && !added.isFull()) {
      if (!started) {
        start(operands, row);
      }
      started = append(added);
      if (!started) {
        row++;
        continue;
      }
      if (added.size() > sources.length) {
        sources = Arrays.copyOf(sources, sources.length * 4);
      }
      sources[added.size() - 1] = row;
    }
    return batch.gather(sources, added.size()).with(added.build());
  }

  @Override
  public void close() {
    input.close();
  }
}
