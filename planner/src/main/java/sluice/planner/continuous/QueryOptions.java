package sluice.planner.continuous;

import java.util.List;
import java.util.Map;
import sluice.engine.catalog.StreamOptions;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;

/**
 * The {@code WITH} options of a continuous query.
 *
 * @param latest whether it skips the rows that its streams already have
 * @param early whether open windows show
 * @param lateness how long a window that has fired still takes rows, in microseconds
 */
public record QueryOptions(boolean latest, boolean early, long lateness) {
  /** Reads options, and refuses any that is unknown or wrong. */
  public static QueryOptions of(Map<String, String> options) {
    StreamOptions.refuseUnknown(
        options, List.of("start", "emit", "allowed_lateness", "engine", "parallelism"), "query");
    if (choose(options, "engine", "local", "flink") || options.containsKey("parallelism")) {
      throw SqlException.unsupported(
          "running a query on Flink",
          "Leave out the options engine and parallelism to run it on this server.");
    }
    return new QueryOptions(
        choose(options, "start", "earliest", "latest"),
        choose(options, "emit", "final", "updates"),
        StreamOptions.span("allowed_lateness", options.getOrDefault("allowed_lateness", "0")));
  }

  /** Whether a window's result can change after it has been shown. */
  boolean corrects() {
    return early || lateness > 0;
  }

  /** Whether an option has the second of its two values. */
  private static boolean choose(
      Map<String, String> options, String name, String usual, String other) {
    String value = options.getOrDefault(name, usual);
    if (!value.equalsIgnoreCase(usual) && !value.equalsIgnoreCase(other)) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "invalid value for option \"%s\": \"%s\"".formatted(name, value))
          .withHint("Use '%s' or '%s'.".formatted(usual, other));
    }
    return value.equalsIgnoreCase(other);
  }
}
