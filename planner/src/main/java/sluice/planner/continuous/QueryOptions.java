package sluice.planner.continuous;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import sluice.values.Lists;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The {@code WITH} options of a continuous query.
 *
 * @param latest whether it skips the rows that its streams already have
 * @param early whether open windows show
 * @param lateness how long a window that has fired still takes rows, in microseconds
 * @param flink whether it runs on a Flink cluster
 * @param parallelism how many cores or task slots share its work, or 0 if that is not given
 */
public record QueryOptions(
    boolean latest, boolean early, long lateness, boolean flink, int parallelism) {
  private static final List<String> NAMES =
      List.of("start", "emit", "allowed_lateness", "engine", "parallelism");
  private static final int MOST_PARALLELISM = 1024;

  /** Reads options, and refuses any that is unknown or wrong. */
  public static QueryOptions of(Map<String, String> options) {
    boolean flink = choose(options, "engine", "local", "flink");
    Map<String, String> common = new TreeMap<>(options);
    common.keySet().removeIf(FlinkOptions::includes);
    StreamOptions.refuseUnknown(
        common, flink ? Lists.concat(NAMES, FlinkOptions.NAMES) : NAMES, "query");
    for (String name : options.keySet()) {
      if (!flink && !common.containsKey(name)) {
        throw new SqlException(
            SqlState.INVALID_PARAMETER_VALUE, "option \"" + name + "\" needs engine = 'flink'");
      }
    }
    return new QueryOptions(
        choose(options, "start", "earliest", "latest"),
        choose(options, "emit", "final", "updates"),
        StreamOptions.span("allowed_lateness", options.getOrDefault("allowed_lateness", "0")),
        flink,
        count(options, "parallelism"));
  }

  /** Whether a window's result can change after it has been shown. */
  boolean corrects() {
    return early || lateness > 0;
  }

  /** An option that is a number of cores or slots, or 0 if it is not given. */
  static int count(Map<String, String> options, String name) {
    String text = options.get(name);
    if (text == null) {
      return 0;
    }
    int number = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : 0;
    if (number < 1 || number > MOST_PARALLELISM) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "invalid value for option \"%s\": \"%s\"".formatted(name, text))
          .withHint("Give a whole number from 1 to " + MOST_PARALLELISM + ".");
    }
    return number;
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
