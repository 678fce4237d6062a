package sluice.values.compile;

import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.type.Timestamps;

/** The base of generated classes. An instance serves one run over one batch. */
public abstract class Kernel {
  private final List<Failure> failures = new ArrayList<>();

  /** How many of its rows {@link #run} did not reach. */
  public int rowsLeft;

  /** Takes what the loop reads and writes into fields. */
  public abstract void bind(
      Batch input, Object[] constants, ColumnBuilder[] outputs, Environment environment);

  /**
   * Writes the rows that pass, and returns their number. It stops early once the outputs have
   * outgrown {@code mostBytes}, and then sets {@link #rowsLeft}.
   */
  public abstract int run(int[] rows, int size, int[] passed, long mostBytes);

  /** Records a row's failure and undoes its output, or rethrows what is not the row's fault. */
  public final void fail(int row, RuntimeException cause, ColumnBuilder[] outputs, int passed) {
    SqlException error;
    if (cause instanceof SqlException coded && coded.state().blamesRow()) {
      error = coded.abridged();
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

  public static long bytes(ColumnBuilder[] outputs) {
    long bytes = 0;
    for (ColumnBuilder output : outputs) {
      bytes += output.bytes();
    }
    return bytes;
  }

  final List<Failure> failures() {
    return failures;
  }
}
