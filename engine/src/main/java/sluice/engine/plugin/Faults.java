package sluice.engine.plugin;

import sluice.api.mapping.MappingException;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;

/** Turns what users' code throws into errors. */
public final class Faults {
  private static final System.Logger LOG = System.getLogger(Faults.class.getName());

  private Faults() {}

  /**
   * The error of the row on which a function threw. A fault that every row would meet is thrown
   * instead.
   */
  public static SqlException ofRow(JavaFunction function, Throwable thrown) {
    if (thrown instanceof LinkageError || thrown instanceof OutOfMemoryError) {
      throw new SqlException(
          SqlState.SYSTEM_ERROR, function.describe() + " cannot run: " + text(thrown));
    }
    if (thrown instanceof SqlException coded) {
      if (!coded.state().blamesRow()) {
        throw coded;
      }
      return coded;
    }
    return thrown instanceof MappingException
        ? new SqlException(
            SqlState.DATA_EXCEPTION,
            function.describe() + ": " + printable(String.valueOf(thrown.getMessage())))
        : new SqlException(SqlState.EXTERNAL_ROUTINE_EXCEPTION, text(thrown))
            .withContext(function.describe());
  }

  public static SqlException cannotStart(JavaFunction function, Throwable thrown) {
    boolean explained = thrown instanceof MappingException || thrown instanceof SqlException;
    return new SqlException(
        SqlState.SYSTEM_ERROR,
        function.describe() + " cannot start: " + (explained ? thrown.getMessage() : text(thrown)));
  }

  /** Nobody waits for a function to close, so a failure can only be logged. */
  public static void closing(JavaFunction function, AutoCloseable instance) {
    try {
      instance.close();
    } catch (Exception | LinkageError failure) {
      LOG.log(System.Logger.Level.WARNING, function.describe() + " failed in close()", failure);
    }
  }

  /** The class and the message. */
  static String text(Throwable thrown) {
    return printable(
        thrown instanceof ExceptionInInitializerError && thrown.getCause() != null
            ? thrown.getCause().toString()
            : thrown.toString());
  }

  private static String printable(String text) {
    return text.replace("\0", "\\0");
  }
}
