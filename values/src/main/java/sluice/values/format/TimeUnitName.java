package sluice.values.format;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.values.type.Interval;
import sluice.values.type.Timestamps;

/** The units of intervals, {@code date_trunc} and {@code extract}, under all their spellings. */
public enum TimeUnitName {
  MICROSECOND(0, 0, 1, "us usec usecs usecond useconds microsecon"),
  MILLISECOND(0, 0, 1000, "ms msec msecs msecond mseconds millisecon"),
  SECOND(0, 0, Timestamps.SECOND, "s sec secs second seconds"),
  MINUTE(0, 0, Timestamps.MINUTE, "m min mins minute minutes"),
  HOUR(0, 0, Timestamps.HOUR, "h hr hrs hour hours"),
  DAY(0, 1, 0, "d day days"),
  WEEK(0, 7, 0, "w week weeks"),
  MONTH(1, 0, 0, "mon mons month months"),
  QUARTER(3, 0, 0, "qtr quarter"),
  YEAR(12, 0, 0, "y yr yrs year years"),
  DECADE(120, 0, 0, "dec decs decade decades"),
  CENTURY(1200, 0, 0, "c cent century centuries"),
  MILLENNIUM(12_000, 0, 0, "mil mils millennia millennium"),
  EPOCH(0, 0, 0, "epoch"),
  DAY_OF_WEEK(0, 0, 0, "dow"),
  DAY_OF_YEAR(0, 0, 0, "doy"),
  ISO_DAY_OF_WEEK(0, 0, 0, "isodow"),
  ISO_YEAR(0, 0, 0, "isoyear"),
  JULIAN(0, 0, 0, "j jd julian"),
  TIMEZONE(0, 0, 0, "timezone"),
  TIMEZONE_HOUR(0, 0, 0, "timezone_h"),
  TIMEZONE_MINUTE(0, 0, 0, "timezone_m");

  /** Postgres compares no more of a unit's name than this. */
  private static final int SIGNIFICANT = 10;

  private static final Map<String, TimeUnitName> BY_SPELLING = new HashMap<>();

  static {
    for (TimeUnitName unit : values()) {
      for (String spelling : unit.spellings.split(" ")) {
        BY_SPELLING.put(spelling, unit);
      }
    }
  }

  private final Interval length;
  private final String spellings;

  TimeUnitName(int months, int days, long micros, String spellings) {
    this.length = new Interval(months, days, micros);
    this.spellings = spellings;
  }

  public static @Nullable TimeUnitName find(String name) {
    return BY_SPELLING.get(
        name.substring(0, Math.min(name.length(), SIGNIFICANT)).toLowerCase(Locale.ROOT));
  }

  /** One of this unit; zero for a field, such as {@code dow}, that is no length of time. */
  public Interval length() {
    return length;
  }

  public boolean hasLength() {
    return compareTo(MILLENNIUM) <= 0;
  }
}
