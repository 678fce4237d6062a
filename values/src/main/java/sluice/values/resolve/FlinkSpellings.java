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
          "PROCTIME() stands only in ORDER BY, for the order of arrival, and after FOR SYSTEM_TIME AS OF. As a value, now() is the time at which a row was committed.";
      case "date_format" -> "Use to_char, as in to_char(ts, 'YYYY-MM-DD HH24:MI').";
      case "to_timestamp_ltz" ->
          "Use to_timestamp(seconds), or to_timestamp(milliseconds / 1000.0).";
      case "from_unixtime" -> "Use to_timestamp(seconds), and to_char for text.";
      case "ifnull" -> "Use coalesce.";
      case "regexp_extract" ->
          "Use (regexp_match(text, pattern))[group], or regexp_substr(text, pattern) for the whole match.";
      case "split_index" -> "Use split_part, which counts from 1.";
      case "listagg" -> "Use string_agg(value, ',').";
      default -> null;
    };
  }
}
