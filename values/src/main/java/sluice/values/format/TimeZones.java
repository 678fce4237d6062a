package sluice.values.format;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Finds time zones by the names that Postgres takes, in any case. */
public final class TimeZones {
  private static final Pattern HOURS = Pattern.compile("[+-]?\\d{1,2}(\\.\\d+)?");
  private static final Pattern POSIX =
      Pattern.compile("(?:[a-z]+|<[^>]+>)?([+-]?)(\\d{1,2})(?::(\\d\\d?)(?::(\\d\\d?))?)?");
  private static final Pattern ISO =
      Pattern.compile("([+-])\\s*(\\d{1,2}?)(?::?(\\d\\d)(?::(\\d\\d))?)?");

  /** The common abbreviations, by their distance from UTC. */
  private static final String ABBREVIATIONS =
      """
      +00:00 utc ut uct gmt z zulu wet; +01:00 cet met mez bst wat wetdst; +02:00 cest mest mesz eet ist sast;
      +03:00 eest msk eat idt; +05:00 pkt; +05:45 npt; +07:00 ict; +08:00 hkt sgt awst pht myt; +09:00 jst kst;
      +09:30 acst; +10:00 aest; +10:30 acdt; +11:00 aedt; +12:00 nzst; +13:00 nzdt; -02:00 brst; -02:30 ndt;
      -03:00 adt brt art; -03:30 nst; -04:00 ast edt; -05:00 est cdt cot pet; -06:00 cst mdt; -07:00 mst pdt;
      -08:00 pst akdt; -09:00 akst; -10:00 hst""";

  private static final Map<String, ZoneOffset> BY_ABBREVIATION = abbreviations();

  /** Holds the region names apart, so that a server in UTC never loads them. */
  private static final class Regions {
    static final Map<String, String> BY_LOWER_NAME =
        ZoneId.getAvailableZoneIds().stream()
            .collect(Collectors.toMap(name -> name.toLowerCase(Locale.ROOT), name -> name));
  }

  private TimeZones() {}

  /**
   * The zone for a value of the {@code TimeZone} setting: a name, a number of hours east of UTC, or
   * a POSIX zone such as {@code UTC+3} or {@code +03:00}, whose offset counts westward.
   */
  public static ZoneId parse(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    ZoneId zone;
    if (HOURS.matcher(lower).matches()) {
      zone = offset((int) (Double.parseDouble(lower) * 3600));
    } else if (lower.equals("utc") || !Regions.BY_LOWER_NAME.containsKey(lower)) {
      zone = find(lower);
    } else {
      zone = ZoneId.of(Regions.BY_LOWER_NAME.get(lower));
    }
    if (zone == null) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "invalid value for parameter \"TimeZone\": \"" + name + "\"");
    }
    return zone;
  }

  /** The zone named in a timestamp or by {@code AT TIME ZONE}, where abbreviations come first. */
  public static ZoneId parseInValue(String name) {
    ZoneId zone = find(name.toLowerCase(Locale.ROOT));
    if (zone == null) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "time zone \"" + name + "\" not recognized");
    }
    return zone;
  }

  /** The zone at this distance east of UTC, if there can be one. */
  public static @Nullable ZoneOffset offset(long seconds) {
    return Math.abs(seconds) > ZoneOffset.MAX.getTotalSeconds()
        ? null
        : ZoneOffset.ofTotalSeconds((int) seconds);
  }

  static @Nullable ZoneId find(String lower) {
    ZoneId abbreviated = BY_ABBREVIATION.get(lower);
    if (abbreviated != null) {
      return abbreviated;
    }
    String region = Regions.BY_LOWER_NAME.get(lower);
    if (region != null) {
      return ZoneId.of(region);
    }
    Matcher posix = POSIX.matcher(lower);
    return posix.matches() && number(posix, 3) < 60 ? offset(-seconds(posix)) : null;
  }

  /** Reads an offset such as {@code +05:30}, which counts eastward; null if it is out of range. */
  public static @Nullable ZoneOffset isoOffset(String text) {
    Matcher iso = ISO.matcher(text);
    return iso.matches() && number(iso, 2) <= 15 && number(iso, 3) < 60 && number(iso, 4) < 60
        ? offset(seconds(iso))
        : null;
  }

  private static int seconds(Matcher offset) {
    int seconds = number(offset, 2) * 3600 + number(offset, 3) * 60 + number(offset, 4);
    return offset.group(1).equals("-") ? -seconds : seconds;
  }

  private static int number(Matcher offset, int group) {
    return offset.group(group) == null ? 0 : Integer.parseInt(offset.group(group));
  }

  private static Map<String, ZoneOffset> abbreviations() {
    Map<String, ZoneOffset> zones = new HashMap<>();
    for (String entry : ABBREVIATIONS.split(";")) {
      String[] words = entry.strip().split(" ");
      for (int i = 1; i < words.length; i++) {
        zones.put(words[i], ZoneOffset.of(words[0]));
      }
    }
    return zones;
  }
}
