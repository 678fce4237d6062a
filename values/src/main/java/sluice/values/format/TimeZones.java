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

  /**
   * The abbreviations that Postgres knows by default. Each stands for an offset, or for a region
   * whose offset has changed under it.
   */
  private static final String ABBREVIATIONS =
      """
      -10:00 hst taht; -09:30 mart; -09:00 akst gamt; -08:00 akdt pst; -07:00 mst pdt;
      -06:00 cst galt mdt; -05:00 act cdt cot est pet; -04:00 amt ast bot edt; -03:30 nft nst;
      -03:00 adt bra brt clst gft pmst pyst uyt wgt; -02:30 ndt; -02:00 brst fnt pmdt uyst wgst;
      -01:00 azot egt fnst; +00:00 azost egst gmt uct ut utc wet z zulu;
      +01:00 bst cet met mez wat wetdst; +02:00 bdst cest cetdst eet ist mest mesz metdst sast;
      +03:00 eat eest eetdst fet idt; +03:30 irt; +04:00 msd mut ret sct; +04:30 aft;
      +05:00 must mvt pkt tft tjt uzt; +05:45 npt; +06:00 almt bdt btt kgst pkst uzst xjt yekst;
      +06:30 mmt; +07:00 almst cxt ict wast; +08:00 awst bnt bort cct hkt myt pht wadt;
      +08:45 acwst; +09:00 awsst jayt jst kst pwt ulast wdt; +09:30 acst cast;
      +10:00 aest chut ddut kdt ligt mpt pgt trut yapt; +10:30 acdt acsst cadt lhst sadt;
      +11:00 aedt aesst pont vut; +12:00 fjt gilt mht nzst nzt tvt wakt wft; +12:45 chast;
      +13:00 fjst nzdt tot; +13:45 chadt; America/Argentina/Buenos_Aires arst art;
      America/Asuncion pyt; America/Caracas vet; America/Guyana gyt; America/Santiago clt;
      Antarctica/Davis davt; Antarctica/Mawson mawt; Asia/Anadyr anast anat; Asia/Ashgabat tmt;
      Asia/Baku azst azt; Asia/Bishkek kgt; Asia/Colombo lkt; Asia/Irkutsk irkst irkt;
      Asia/Kamchatka petst pett; Asia/Krasnoyarsk krast krat; Asia/Magadan magst magt;
      Asia/Novosibirsk novst novt; Asia/Omsk omsst omst; Asia/Singapore sgt; Asia/Tbilisi gest get;
      Asia/Ulaanbaatar ulat; Asia/Vladivostok vlast vlat; Asia/Yakutsk yakst yakt;
      Asia/Yekaterinburg yekt; Asia/Yerevan amst; Atlantic/Stanley fkst fkt;
      Australia/Lord_Howe lhdt; Europe/Moscow msk; Europe/Volgograd volt; Indian/Chagos iot;
      Pacific/Easter easst east; Pacific/Fakaofo tkt; Pacific/Kiritimati lint; Pacific/Kosrae kost;
      Pacific/Niue nut; Pacific/Rarotonga ckt""";

  private static final Map<String, String> BY_ABBREVIATION = abbreviations();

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
      NamedZone named = find(lower);
      zone = named == null ? null : named.zone();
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
  public static NamedZone parseInValue(String name) {
    NamedZone zone = find(name.toLowerCase(Locale.ROOT));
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

  /** As {@link #parseInValue} for a name in lower case, but null if there is no such zone. */
  public static @Nullable NamedZone find(String lower) {
    String id =
        BY_ABBREVIATION.containsKey(lower)
            ? BY_ABBREVIATION.get(lower)
            : Regions.BY_LOWER_NAME.get(lower);
    if (id != null) {
      return new NamedZone(ZoneId.of(id), lower.equals("msk"));
    }
    Matcher posix = POSIX.matcher(lower);
    ZoneOffset offset = posix.matches() && number(posix, 3) < 60 ? offset(-seconds(posix)) : null;
    return offset == null ? null : new NamedZone(offset, false);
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

  private static Map<String, String> abbreviations() {
    Map<String, String> zones = new HashMap<>();
    for (String entry : ABBREVIATIONS.split(";")) {
      String[] words = entry.strip().split(" ");
      for (int i = 1; i < words.length; i++) {
        zones.put(words[i], words[0]);
      }
    }
    return zones;
  }
}
