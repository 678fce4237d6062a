package sluice.planner.continuous;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The options of a query that runs on Flink.
 *
 * @param maxParallelism the most that {@code parallelism} can ever be, or 0 if that is not given
 * @param messageBytes the size of the largest message on the return topic
 * @param topics by the name of a relation, the topic that takes its rows in its place
 */
public record FlinkOptions(
    int parallelism,
    int maxParallelism,
    long checkpointMillis,
    int messageBytes,
    Map<String, String> topics) {
  private static final String INTERVAL = "checkpoint_interval";
  private static final String MAX_PARALLELISM = "max_parallelism";
  private static final String MESSAGE_BYTES = "max_message_bytes";
  private static final String TOPIC = "topic.";

  /** Those that {@code ALTER QUERY} can change. */
  public static final List<String> CHANGEABLE = List.of("parallelism", INTERVAL);

  static final List<String> NAMES = List.of(INTERVAL, MAX_PARALLELISM, MESSAGE_BYTES, TOPIC + "*");

  private static final int LEAST_BYTES = 64 << 10;
  private static final int MOST_BYTES = 32 << 20;
  private static final long LEAST_MILLIS = 100;

  /** Well within the time for which Kafka keeps a transaction open. */
  private static final long MOST_MILLIS = 300_000;

  public static FlinkOptions of(Map<String, String> options) {
    String interval = options.getOrDefault(INTERVAL, "1 second");
    long millis = StreamOptions.span(INTERVAL, interval) / 1000;
    if (millis < LEAST_MILLIS || millis > MOST_MILLIS) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "invalid value for option \"%s\": \"%s\"".formatted(INTERVAL, interval))
          .withHint("Give an interval from '100 milliseconds' to '5 minutes'.");
    }
    Map<String, String> topics = new TreeMap<>();
    options.forEach(
        (name, topic) -> {
          if (name.startsWith(TOPIC)) {
            topics.put(name.substring(TOPIC.length()), topic);
          }
        });
    return new FlinkOptions(
        Math.max(1, QueryOptions.count(options, "parallelism")),
        QueryOptions.count(options, MAX_PARALLELISM),
        millis,
        messageBytes(options),
        topics);
  }

  private static int messageBytes(Map<String, String> options) {
    String text = options.getOrDefault(MESSAGE_BYTES, Integer.toString(MOST_BYTES));
    int bytes = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : 0;
    if (bytes < LEAST_BYTES || bytes > MOST_BYTES) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "invalid value for option \"%s\": \"%s\"".formatted(MESSAGE_BYTES, text))
          .withHint("Give a whole number from %d to %d.".formatted(LEAST_BYTES, MOST_BYTES));
    }
    return bytes;
  }

  /** Whether an option is one that only a query on Flink takes. */
  static boolean includes(String name) {
    return NAMES.contains(name) || name.startsWith(TOPIC);
  }
}
