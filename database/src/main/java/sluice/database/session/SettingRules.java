package sluice.database.session;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import sluice.connectors.Encodings;
import sluice.database.session.Setting.Rule;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TimeZones;
import sluice.values.type.Formats;

/** The values that settings take. One that Postgres takes and Sluice cannot honour is refused. */
final class SettingRules {
  private static final Pattern DURATION =
      Pattern.compile("\\s*(\\d{1,12}(?:\\.\\d{0,9})?)\\s*([a-z]*)\\s*");
  private static final List<String> UNITS = List.of("d", "h", "min", "s", "ms", "us");
  private static final List<Long> UNIT_MICROS =
      List.of(86_400_000_000L, 3_600_000_000L, 60_000_000L, 1_000_000L, 1000L, 1L);
  private static final Pattern LIST_ITEM =
      Pattern.compile("\\G\\s*(?:\"((?:[^\"]++|\"\")*+)\"|([^\\s,\"]+))\\s*(?:,(?!\\s*$)|$)");

  private SettingRules() {}

  static String fixed(String name, String value, String current) {
    throw new SqlException(
        SqlState.CANT_CHANGE_RUNTIME_PARAM, "parameter \"" + name + "\" cannot be changed");
  }

  static String text(String name, String value, String current) {
    return value;
  }

  static String flag(String name, String value, String current) {
    return switch (value.toLowerCase(Locale.ROOT)) {
      case "on", "true", "t", "yes", "y", "1" -> "on";
      case "off", "false", "f", "no", "n", "0" -> "off";
      default ->
          throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "parameter \"" + name + "\" requires a Boolean value");
    };
  }

  static Rule oneOf(String... choices) {
    return (name, value, current) ->
        Stream.of(choices)
            .filter(value::equalsIgnoreCase)
            .findFirst()
            .orElseThrow(
                () ->
                    invalid(name, value)
                        .withHint("Available values: " + String.join(", ", choices) + "."));
  }

  /** Takes those of a rule's values that Sluice honours. */
  static Rule only(Rule rule, String... honoured) {
    return (name, value, current) -> {
      String accepted = rule.accept(name, value, current);
      return Stream.of(honoured)
          .filter(accepted::equalsIgnoreCase)
          .findFirst()
          .orElseThrow(
              () ->
                  SqlException.unsupported(
                      name + " \"" + value + "\"",
                      "Sluice takes \"" + String.join("\" or \"", honoured) + "\"."));
    };
  }

  static String encoding(String name, String value, String current) {
    return switch (value.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "")) {
      case "UTF8", "UNICODE" -> "UTF8";
      case "SQLASCII" -> "SQL_ASCII";
      default ->
          throw Encodings.byName(value) == null
              ? invalid(name, value)
              : SqlException.unsupported(
                  name + " \"" + value + "\"",
                  "Use UTF8. COPY takes other encodings with its ENCODING option.");
    };
  }

  static String timeZone(String name, String value, String current) {
    ZoneId zone = TimeZones.parse(value);
    if (zone instanceof ZoneOffset offset && value.matches("[-+.\\d]+")) {
      // A number counts eastward, and is shown as a POSIX zone, which counts westward.
      String east = offset.equals(ZoneOffset.UTC) ? "+00" : offset.getId().replaceFirst(":00$", "");
      return "<" + east + ">" + (east.startsWith("+") ? "-" : "+") + east.substring(1);
    }
    return zone.getId().equalsIgnoreCase(value)
        ? zone.getId()
        : value.equalsIgnoreCase("utc") ? "UTC" : value;
  }

  static String dateStyle(String name, String value, String current) {
    Formats.DateOrder order = dateOrder(current);
    for (String word : value.toUpperCase(Locale.ROOT).split(",", -1)) {
      order =
          switch (word.strip()) {
            case "ISO" -> order;
            case "MDY", "US", "NONEURO", "NONEUROPEAN" -> Formats.DateOrder.MDY;
            case "DMY", "EURO", "EUROPEAN" -> Formats.DateOrder.DMY;
            case "YMD" -> Formats.DateOrder.YMD;
            case "SQL", "POSTGRES", "GERMAN" ->
                throw SqlException.unsupported(
                    name + " \"" + value + "\"",
                    "Dates are written in the ISO style. To read the day first, use 'ISO, DMY'.");
            default -> throw invalid(name, value);
          };
    }
    return "ISO, " + order;
  }

  static Formats.DateOrder dateOrder(String dateStyle) {
    return Formats.DateOrder.valueOf(dateStyle.substring("ISO, ".length()));
  }

  static String duration(String name, String value, String current) {
    long millis = millis(name, value);
    int unit = 0;
    while (millis * 1000 % UNIT_MICROS.get(unit) != 0) {
      unit++;
    }
    return millis == 0 ? "0" : millis * 1000 / UNIT_MICROS.get(unit) + UNITS.get(unit);
  }

  /** The length of a duration such as {@code 5s}; a bare number is milliseconds. */
  static long millis(String name, String value) {
    Matcher parts = DURATION.matcher(value);
    int unit =
        !parts.matches() ? -1 : UNITS.indexOf(parts.group(2).isEmpty() ? "ms" : parts.group(2));
    long millis =
        unit < 0
            ? -1
            : Math.round(Double.parseDouble(parts.group(1)) * UNIT_MICROS.get(unit) / 1000);
    if (millis < 0 || millis > Integer.MAX_VALUE) {
      throw invalid(name, value)
          .withHint("Give a time from 0 to 24 days, in the unit us, ms, s, min, h or d.");
    }
    return millis;
  }

  static String nameList(String name, String value, String current) {
    names(name, value);
    return value;
  }

  /** The identifiers of a list such as {@code "$user", public}. */
  static List<String> names(String name, String value) {
    List<String> names = new ArrayList<>();
    Matcher item = LIST_ITEM.matcher(value);
    int end = 0;
    while (item.find()) {
      names.add(
          item.group(1) == null
              ? item.group(2).toLowerCase(Locale.ROOT)
              : item.group(1).replace("\"\"", "\""));
      end = item.end();
    }
    if (!value.substring(end).isBlank()) {
      throw invalid(name, value).withDetail("List syntax is invalid.");
    }
    return names;
  }

  private static SqlException invalid(String name, String value) {
    return new SqlException(
        SqlState.INVALID_PARAMETER_VALUE,
        "invalid value for parameter \"" + name + "\": \"" + value + "\"");
  }
}
