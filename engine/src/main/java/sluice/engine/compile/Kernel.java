package sluice.engine.compile;

import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import sluice.engine.column.Batch;
import sluice.engine.column.ColumnBuilder;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;
import sluice.engine.expression.Environment;
import sluice.engine.expression.Failure;
import sluice.engine.type.Timestamps;

/** The base of generated classes. An instance serves one run over one batch. */
public abstract class Kernel {
  private final List<Failure> failures = new ArrayList<>();

  /** Takes what the loop reads and writes into fields. */
  public abstract void bind(
      Batch input, Object[] constants, ColumnBuilder[] outputs, Environment environment);

  /** Writes the rows that pass, and returns their number. */
  public abstract int run(int[] rows, int size, int[] passed);

  /** Records a row's failure and undoes its output, or rethrows what is not the row's fault. */
  public final void fail(int row, RuntimeException cause, ColumnBuilder[] outputs, int passed) {
    SqlException error;
    if (cause instanceof SqlException coded && coded.state().blamesRow()) {
      error = coded;
    } else if (cause instanceof ArithmeticException) {
      error = new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "value out of range");
    } else if (cause instanceof DateTimeException) {
      error = Timestamps.outOfRange();
    } else {
      throw cause;
    }
    failures.add(new Failure(row, error));
    for (ColumnBuilder output : outputs) {
      output.truncate(passed);
    }
  }

  final List<Failure> failures() {
    return failures;
  }
}
