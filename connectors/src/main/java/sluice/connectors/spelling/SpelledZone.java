package sluice.connectors.spelling;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.format.NamedZone;
import sluice.values.format.TimeZones;
import sluice.values.type.Timestamps;

/** The zone that follows a time. Unlike in Postgres, {@code GMT+8} lies east of Greenwich. */
public final class SpelledZone {
  private static final String OFFSET = "[-+]\\d\\d?(?::?\\d\\d)?";

  /**
   * An offset or a name. After an offset, Go repeats the zone's abbreviation and may add a reading
   * of its monotonic clock, Java names the region in brackets, and JavaScript in parentheses.
   */
  static final String PATTERN =
      "(?:(?:(?:UTC?|GMT) ?)?(?<offset>"
          + OFFSET
          + ")(?: (?:[a-z]{3,5}|[-+]\\d{2,4}))?|(?<zone>[a-z]{1,5}|[a-z]+/[a-z_/-]+))"
          + "(?:\\[[\\w/+:-]+]| \\([^()]+\\)| m=[-+][\\d.]+)?";

  /** The zones of {@code Etc/GMT+8} and its kin are names, and do lie west. */
  private static final Pattern BEFORE_OFFSET =
      Pattern.compile("(?<![a-z/])(?:UTC?|GMT)(?= ?[-+]\\d)", Pattern.CASE_INSENSITIVE);

  /** India and Israel, and China and North America, each go by one of these. */
  private static final Set<String> AMBIGUOUS = Set.of("ist", "cst");

  private SpelledZone() {}

  /** A time with {@code GMT+8} as {@code +8}, so that Postgres's rules read it as it is meant. */
  public static String eastward(String time) {
    return BEFORE_OFFSET.matcher(time).replaceFirst(" ");
  }

  /**
   * The offset that a match of {@link #PATTERN} gives a time, or null if the match has no zone.
   * Throws {@link DateTimeException} if it does not name exactly one.
   */
  static @Nullable ZoneOffset offset(Matcher parts, LocalDateTime local) {
    String name = parts.group("zone");
    String written = parts.group("offset");
    if (name == null && written == null) {
      return null;
    }
    NamedZone zone = name == null ? null : TimeZones.find(name.toLowerCase(Locale.ROOT));
    ZoneOffset offset = written == null ? null : TimeZones.isoOffset(written);
    if (zone != null && !AMBIGUOUS.contains(name.toLowerCase(Locale.ROOT))) {
      long micros = local.toEpochSecond(ZoneOffset.UTC) * Timestamps.SECOND;
      long instant = Timestamps.toInstant(micros, zone.atLocal(micros));
      offset = TimeZones.offset((micros - instant) / Timestamps.SECOND);
    }
    if (offset == null) {
      throw new DateTimeException("no such zone");
    }
    return offset;
  }
}
