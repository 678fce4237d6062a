package sluice.engine.plain;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.plan.Plan;

/**
 * One run of a join, which chooses the input to hold. That is the right one, so that the left keeps
 * its order, unless the right takes a quarter of the budget and the left turns out to be smaller.
 */
final class Joining implements BatchSource {
  /** An input, and the batches that have been read from it ahead of need. */
  private final class Input implements BatchSource {
    final BatchSource source;
    final Deque<Batch> ahead = new ArrayDeque<>();
    final Memory.Share waiting = scope.memory().share("a join");
    boolean ended;

    Input(JoinSide side) {
      source = new Deferred(() -> side.step().open(scope));
    }

    void readAhead() {
      Batch batch = Subqueries.nextRows(source);
      ended = batch == null;
      if (batch != null) {
        waiting.add(HeldBatch.cost(batch, RowIndex.BYTES_PER_ROW));
        ahead.add(batch);
      }
    }

    @Override
    public @Nullable Batch next() {
      Batch batch = ahead.poll();
      if (batch == null) {
        return source.next();
      }
      waiting.add(-HeldBatch.cost(batch, RowIndex.BYTES_PER_ROW));
      return batch;
    }

    @Override
    public void close() {
      source.close();
      waiting.release();
    }
  }

  private final JoinStep join;
  private final Scope scope;
  private final Input left;
  private final Input right;
  private final Memory.Share share;
  private @Nullable BatchSource output;

  Joining(JoinStep join, Scope scope) {
    this.join = join;
    this.scope = scope;
    left = new Input(join.left());
    right = new Input(join.right());
    share = scope.memory().share("a join");
  }

  @Override
  public @Nullable Batch next() {
    if (output == null) {
      output = start();
    }
    return output.next();
  }

  @Override
  public void close() {
    left.close();
    right.close();
    share.release();
  }

  private BatchSource start() {
    Batch first = Subqueries.nextRows(left.source);
    if (first == null && !join.kind().padsRightRows()) {
      return () -> null;
    }
    BatchSource lefts =
        first == null ? left : new Concatenation(List.of(BatchSource.of(List.of(first)), left));
    boolean swapped = false;
    while (!right.ended && !swapped) {
      boolean large = join.nearest() == null && right.waiting.bytes() > scope.memory().limit() / 4;
      (large && left.waiting.bytes() < right.waiting.bytes() ? left : right).readAhead();
      swapped = left.ended;
    }
    if (right.ahead.isEmpty() && !join.kind().padsLeftRows() && join.kind() != Plan.JoinKind.ANTI) {
      return () -> null;
    }
    HeldBatch held =
        new HeldBatch((swapped ? join.left() : join.right()).types(), share, RowIndex.BYTES_PER_ROW)
            .addAll(swapped ? lefts : right);
    held.addNulls();
    return new Probing(join, swapped, held.build(), swapped ? right : lefts, share, scope);
  }
}
