package sluice.values.resolve;

import org.jspecify.annotations.Nullable;

/** What to write in place of functions that people bring from Flink SQL. */
final class FlinkSpellings {
  private FlinkSpellings() {}

  static @Nullable String instead(String function) {
    if (function.matches("(tumble|hop|session|cumulate)(_start|_end|_rowtime)?")) {
      return "A window goes in FROM: SELECT window_start, count(*) FROM TUMBLE(s, ts, INTERVAL '1 minute') GROUP BY window_start, window_end.";
    }
    return switch (function) {
      case "proctime" ->
          "Leave ORDER BY out for arrival order. now() is the time at which a row was committed.";
      case "date_format" -> "Use to_char, as in to_char(ts, 'YYYY-MM-DD HH24:MI').";
      case "to_timestamp_ltz", "from_unixtime" -> "Use to_timestamp(seconds).";
      case "ifnull" -> "Use coalesce.";
      case "regexp_extract" -> "Use regexp_substr.";
      case "split_index" -> "Use split_part, which counts from 1.";
      case "listagg" -> "Use string_agg.";
      default -> null;
    };
  }
}
