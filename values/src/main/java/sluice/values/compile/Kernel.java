package sluice.values.compile;

import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.memory.Budget;
import sluice.values.type.Timestamps;

/** The base of generated classes. An instance serves one run over one batch. */
public abstract class Kernel {
  private static final long MOST_ROW_BYTES = 4L * Budget.ROW;
  private static final int ELEMENT_BYTES = 24;

  private final List<Failure> failures = new ArrayList<>();

  /** How many of its rows {@link #run} did not reach. */
  public int rowsLeft;

  /** The size of the values that functions have made for the row in hand. */
  public long rowBytes;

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

  /** Passes on a function's result, unless the row has made more of them than fit in memory. */
  public final @Nullable Object counted(@Nullable Object value) {
    if (value instanceof String text) {
      rowBytes += text.length();
    } else if (value instanceof byte[] bytes) {
      rowBytes += bytes.length;
    } else if (value instanceof List<?> elements) {
      rowBytes += (long) ELEMENT_BYTES * elements.size();
    }
    if (rowBytes > MOST_ROW_BYTES) {
      throw Budget.tooLarge("what is computed for one row", MOST_ROW_BYTES, "bytes");
    }
    return value;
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
