package sluice.values.catalog;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TextFormat;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.SqlType;

/** A stream's options, as spans in microseconds, a size in bytes, or {@link #OFF}. */
public record StreamOptions(long retention, long maxBytes, long idleTimeout, long maxFuture) {
  public static final long OFF = -1;

  /**
   * The longest span that an option takes, about a thousand years. It keeps sums of times and spans
   * from overflowing.
   */
  public static final long LONGEST_SPAN = 366_000 * Interval.MICROS_PER_DAY;

  /** The latest event time, in about the year 200,000. */
  static final long LATEST_TIME = 200 * LONGEST_SPAN;

  private static final Pattern SIZE =
      Pattern.compile("(\\d+(?:\\.\\d+)?)\\s*(?:([kmgtp])i?b|b|bytes)?");

  /** The options of every stream. */
  public static final List<String> NAMES =
      List.of("retention", "max_bytes", "idle_timeout", "max_future");

  /**
   * The option that gives a stream a connector, which has further options and checks them itself.
   */
  public static final String CONNECTOR = "connector";

  /** Reads a relation's options, and refuses any that is unknown or wrong. */
  public static StreamOptions of(Relation relation) {
    Map<String, String> options = relation.options();
    if (options.containsKey(CONNECTOR) && !relation.isStream()) {
      throw SqlException.unsupported(
          "a connector on a table",
          "Use CREATE STREAM to read a topic, and CREATE SINK to write one.");
    }
    if (!relation.hasConnector()) {
      refuseUnknown(options, relation.isStream() ? NAMES : List.of(), relation.sort().noun());
    }
    Relation.Watermark watermark = relation.watermark();
    for (String name : List.of("idle_timeout", "max_future")) {
      if (options.containsKey(name)
          && (watermark == null || watermark.origin() != Relation.Origin.DECLARED)
          && !isOff(options.get(name))) {
        throw new SqlException(
                SqlState.INVALID_OBJECT_DEFINITION,
                "option \"%s\" needs a watermark, but %s declares none"
                    .formatted(name, relation.describe()))
            .withHint(
                watermark == null
                    ? relation.watermarkHint(null)
                    : "Its watermark is inherited. Set the option on the stream that declares it.");
      }
    }
    return new StreamOptions(
        read(options, "retention", OFF),
        size("max_bytes", options.getOrDefault("max_bytes", "off")),
        read(options, "idle_timeout", OFF),
        read(options, "max_future", Interval.MICROS_PER_DAY));
  }

  /** Refuses the options that are not among those known for a kind of thing. */
  public static void refuseUnknown(Map<String, String> options, List<String> known, String thing) {
    for (String name : options.keySet()) {
      if (!known.contains(name)) {
        throw new SqlException(
                SqlState.INVALID_PARAMETER_VALUE,
                "unrecognized %s option \"%s\"".formatted(thing, name))
            .withHint(
                known.isEmpty()
                    ? "A " + thing + " takes no options."
                    : "The options are " + String.join(", ", known) + ".");
      }
    }
  }

  /** Reads an option's interval as microseconds, with a month as 30 days. */
  public static long span(String name, String text) {
    double micros;
    try {
      Interval span = (Interval) TextFormat.parse(SqlType.INTERVAL, text, Formats.CANONICAL);
      micros = (span.months() * 30.0 + span.days()) * Interval.MICROS_PER_DAY + span.micros();
    } catch (SqlException notAnInterval) {
      micros = -1;
    }
    if (micros < 0 || micros > LONGEST_SPAN) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "invalid value for option \"%s\": \"%s\"".formatted(name, text))
          .withHint("Give an interval between zero and a thousand years, such as '10 minutes'.");
    }
    return (long) micros;
  }

  /**
   * Reads a size in the units of {@code pg_size_pretty}, each of which is 1,024 of the one before.
   */
  private static long size(String name, String text) {
    if (isOff(text)) {
      return OFF;
    }
    Matcher size = SIZE.matcher(text.strip().toLowerCase(Locale.ROOT));
    double bytes =
        size.matches()
            ? Double.parseDouble(size.group(1))
                * Math.pow(1024, size.group(2) == null ? 0 : 1 + "kmgtp".indexOf(size.group(2)))
            : 0;
    if (bytes < 1 || bytes >= Long.MAX_VALUE) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "invalid value for option \"%s\": \"%s\"".formatted(name, text))
          .withHint(
              "Give a size above zero in bytes, kB, MB, GB, TB or PB, such as '10 GB', or 'off'.");
    }
    return (long) bytes;
  }

  private static long read(Map<String, String> options, String name, long otherwise) {
    String text = options.get(name);
    return text == null ? otherwise : isOff(text) ? OFF : span(name, text);
  }

  private static boolean isOff(@Nullable String text) {
    return "off".equalsIgnoreCase(text) || "forever".equalsIgnoreCase(text);
  }
}
