package sluice.values.expression;

import java.util.List;
import sluice.values.column.Batch;
import sluice.values.column.Selection;

/**
 * A condition and its projections, compiled into one loop. A program holds no state, so threads may
 * share it.
 */
public interface Program {
  /**
   * Tests the selected rows, and computes the projections for those on which the condition is true.
   */
  Result run(Batch input, Selection rows, Environment environment);

  default Result run(Batch input, Environment environment) {
    return run(input, Selection.all(input.size()), environment);
  }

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
