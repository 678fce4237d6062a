package sluice.engine.plain;

import java.util.Arrays;
import java.util.Iterator;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;

/** An operator that reads all its input before it returns a row. */
final class Blocking implements BatchSource {
  /** Reads the input, counting what it holds in the share, and returns the result. */
  interface Work {
    BatchSource run(BatchSource input, Memory.Share share);
  }

  private final BatchSource input;
  private final Scope scope;
  private final Memory.Share share;
  private final BatchSource output;

  Blocking(Step step, Scope scope, String holder, Work work) {
    this.scope = scope;
    BatchSource rows = new Deferred(() -> step.open(scope));
    Memory.Share held = scope.memory().share(holder);
    input = rows;
    share = held;
    output = new Deferred(() -> work.run(rows, held));
  }

  /** The first {@code count} of the given rows, a batch at a time. */
  static BatchSource rows(Batch all, int[] order, int count) {
    int step = HeldBatch.rowsPerBatch(HeldBatch.rowBytes(all));
    return runs(
        count, step, (from, to) -> all.gather(Arrays.copyOfRange(order, from, to), to - from));
  }

  static BatchSource rows(Batch all) {
    return runs(all.size(), HeldBatch.rowsPerBatch(HeldBatch.rowBytes(all)), all::slice);
  }

  /** A batch for each run of {@code step} numbers below {@code count}. */
  static BatchSource runs(int count, int step, BiFunction<Integer, Integer, Batch> run) {
    Iterator<Integer> starts =
        IntStream.iterate(0, from -> from < count, from -> from + step).iterator();
    return () -> {
      if (!starts.hasNext()) {
        return null;
      }
      int from = starts.next();
      return run.apply(from, Math.min(count, from + step));
    };
  }

  @Override
  public @Nullable Batch next() {
    scope.checkCancelled();
    Batch batch = output.next();
    if (batch == null) {
      close();
    }
    return batch;
  }

  @Override
  public void close() {
    output.close();
    input.close();
    share.release();
  }
}
