package sluice.values.expression;

import java.util.List;
import java.util.function.BiConsumer;
import sluice.values.column.Batch;
import sluice.values.column.Selection;

/**
 * A condition and its projections, compiled into one loop. A program holds no state, so threads may
 * share it.
 */
public interface Program {
  /** A part ends at this size. It is above {@link Batch#BYTES}, so that few batches are cut. */
  long PART_BYTES = 2L * Batch.BYTES;

  /**
   * Tests the selected rows, and computes the projections for those on which the condition is true.
   */
  Result run(Batch input, Selection rows, Environment environment);

  default Result run(Batch input, Environment environment) {
    return run(input, Selection.all(input.size()), environment);
  }

  /**
   * As {@link #run}, but it stops once the output is as large as a batch may be. It takes at least
   * one row, if there is any.
   */
  Part runPart(Batch input, Selection rows, Environment environment);

  /** Gives the visitor each run of the input's rows with its result, which fits in memory. */
  default void runInParts(
      Batch input, Environment environment, BiConsumer<Selection, Result> visitor) {
    Selection rest = Selection.all(input.size());
    do {
      Part part = runPart(input, rest, environment);
      visitor.accept(rest.slice(0, part.rows), part.result);
      rest = rest.slice(part.rows, rest.size());
    } while (!rest.isEmpty());
  }

  /** The result for so many of the first selected rows. */
  record Part(int rows, Result result) {}

  /**
   * What became of the rows.
   *
   * @param passed the input rows on which the condition was true and nothing failed
   * @param output the projections, one row for each that passed
   * @param failures the input rows that failed, in order
   */
  record Result(Selection passed, Batch output, List<Failure> failures) {
    /** The output, for a caller to whom any failure is the statement's. */
    public Batch orThrow() {
      if (!failures.isEmpty()) {
        throw failures.get(0).error();
      }
      return output;
    }
  }
}
