package sluice.values.format;

import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.Strings;
import sluice.values.type.Timestamps;

/** Reads a date, time or timestamp in any of the spellings that Postgres takes. */
final class DateTimeParser {
  private static final int MAX_LENGTH = 150;
  private static final Pattern SEPARATOR = Pattern.compile("[\\s,]+");
  private static final Pattern TIME =
      Pattern.compile("(\\d+):(\\d+)(?::(\\d+))?(\\.\\d*)?(?![\\d:.])");
  private static final Pattern DATE =
      Pattern.compile("(\\d++|[a-z]{3,9}+)([-/.])(\\d++|[a-z]++)\\2(\\d++|[a-z]++)(?!\\2)");
  private static final Pattern NUMBER = Pattern.compile("(\\d+)(\\.\\d*)?");
  private static final Pattern OFFSET = Pattern.compile("[+-]\\s*\\d[\\d:]*");
  private static final Pattern ZONE = Pattern.compile("[a-z]++[/_+\\-\\d][a-z\\d/_+\\-:]*");
  private static final Pattern WORD = Pattern.compile("[a-z]+");
  private static final Pattern WEEKDAY =
      Pattern.compile(
          "sun(day)?|mon(day)?|tue(s|sday)?|wed(s|nesday)?|thu(r|rs|rsday)?|fri(day)?|sat(urday)?");
  private static final List<String> KEYWORDS =
      List.of("t", "j", "am", "pm", "ad", "bc", "at", "on");

  private final String text;
  private final Kind kind;
  private final Formats formats;
  private final String lower;
  private final Matcher token;
  private final DateFields date;
  private int at;
  private long time = -1;
  private @Nullable NamedZone zone;
  private boolean daylightSaving;
  private @Nullable String meridiem;
  private boolean beforeChrist;
  private boolean timeFollows;

  private DateTimeParser(String text, Kind kind, Formats formats) {
    this.text = text;
    this.kind = kind;
    this.formats = formats;
    lower = Strings.trim(text).toLowerCase(Locale.ROOT);
    token = SEPARATOR.matcher(lower);
    date = new DateFields(formats.dateOrder());
  }

  /** If it {@code converts}, a timestamp without a zone is the given moment in the session's. */
  static long parse(String text, Kind kind, Formats formats, boolean converts) {
    DateTimeParser parser = new DateTimeParser(text, kind, formats);
    try {
      return parser.parse(converts);
    } catch (DateTimeException | NumberFormatException noSuchValue) {
      SqlException error =
          new SqlException(
              SqlState.DATETIME_FIELD_OVERFLOW,
              "date/time field value out of range: \"" + text + "\"");
      throw parser.date.looksMisordered()
          ? error.withHint("Perhaps you need a different \"datestyle\" setting.")
          : error;
    }
  }

  private long parse(boolean converts) {
    require(lower.length() <= MAX_LENGTH);
    if (kind != Kind.TIME && List.of("infinity", "-infinity", "epoch").contains(lower)) {
      return lower.equals("epoch")
          ? 0
          : lower.equals("infinity") ? Timestamps.INFINITY : Timestamps.MINUS_INFINITY;
    }
    while (at < lower.length()) {
      readToken();
    }
    applyMeridiem();
    require(!daylightSaving || zone != null && zone.zone() instanceof ZoneOffset);
    if (kind == Kind.TIME) {
      require(time >= 0 && (date.isEmpty() || date.isComplete()));
      if (date.isComplete()) {
        date.resolve(beforeChrist);
      }
      return time;
    }
    if (date.looksMisordered()) {
      throw new DateTimeException("no such month or day");
    }
    require(date.isComplete());
    long days = date.resolve(beforeChrist).toEpochDay();
    if (kind == Kind.DATE) {
      requireRange(Timestamps.isDate(days), "date");
      return days;
    }
    requireRange(Timestamps.isTimestampDay(days), "timestamp");
    long local = days * Timestamps.DAY + Math.max(time, 0);
    long value;
    if (zone == null || kind == Kind.TIMESTAMP && !converts) {
      value = kind == Kind.TIMESTAMP ? local : Timestamps.toInstant(local, formats.zone());
    } else {
      long instant =
          Timestamps.toInstant(local, zone.atLocal(local)) - (daylightSaving ? Timestamps.HOUR : 0);
      value = kind == Kind.TIMESTAMP ? Timestamps.toLocal(instant, formats.zone()) : instant;
    }
    requireRange(Timestamps.isTimestamp(value), "timestamp");
    return value;
  }

  private void readToken() {
    if (take(SEPARATOR)) {
      return;
    }
    if (take(TIME)) {
      // Two fields with a fraction are minutes and seconds.
      if (token.group(3) == null && token.group(4) != null) {
        setTime("0", token.group(1), token.group(2), token.group(4));
      } else {
        setTime(token.group(1), token.group(2), token.group(3), token.group(4));
      }
    } else if (!date.isComplete() && take(DATE)) {
      readDate(List.of(token.group(1), token.group(3), token.group(4)));
    } else if (take(NUMBER)) {
      readNumber(token.group(1), token.group(2));
    } else if (take(OFFSET)) {
      ZoneOffset offset = TimeZones.isoOffset(token.group());
      if (offset == null) {
        throw new SqlException(
            SqlState.INVALID_TIME_ZONE_DISPLACEMENT_VALUE,
            "time zone displacement out of range: \"" + text + "\"");
      }
      setZone(new NamedZone(offset, false));
    } else {
      int start = at;
      require(take(WORD));
      String word = token.group();
      if (!readWord(word)) {
        at = start;
        NamedZone named =
            (date.isComplete() || time >= 0) && take(ZONE)
                ? TimeZones.parseInValue(token.group())
                : TimeZones.find(word);
        require(named != null);
        at = Math.max(at, start + word.length());
        setZone(requireNonNull(named));
      }
    }
  }

  private void readDate(List<String> parts) {
    for (String part : parts) {
      if (!Character.isDigit(part.charAt(0))) {
        require(month(part) > 0 && date.addMonth(month(part)));
      }
    }
    for (String part : parts) {
      if (Character.isDigit(part.charAt(0))) {
        require(date.addNumber(part));
      }
    }
  }

  private void readNumber(String digits, @Nullable String fraction) {
    if (date.isComplete() || timeFollows || kind == Kind.TIME) {
      require(digits.length() == 4 || digits.length() == 6);
      setTime(
          digits.substring(0, 2),
          digits.substring(2, 4),
          digits.length() == 6 ? digits.substring(4) : null,
          fraction);
    } else if (fraction != null) {
      require(
          date.isEmpty()
              && fraction.length() == 4
              && date.addNumber(digits)
              && date.addNumber(fraction.substring(1)));
    } else if (digits.length() >= 6 && date.isEmpty()) {
      date.setPacked(digits);
    } else {
      require(date.addNumber(digits));
    }
  }

  /** Returns false for a word that can only be a time zone. */
  private boolean readWord(String word) {
    switch (word) {
      case "t" -> timeFollows = true;
      case "j" -> {
        require(take(NUMBER) && token.group(2) == null);
        LocalDate day =
            LocalDate.ofEpochDay(Timestamps.FIRST_DAY + Integer.parseInt(token.group(1)));
        require(date.set(day));
      }
      case "am", "pm" -> {
        require(meridiem == null);
        meridiem = word;
      }
      case "bc" -> beforeChrist = true;
      case "dst" -> daylightSaving = true;
      case "allballs" -> setTime("0", "0", null, null);
      case "now" -> {
        ZonedDateTime now = now();
        require(date.set(now.toLocalDate()) && time < 0);
        time = now.toLocalTime().toNanoOfDay() / 1000;
        setZone(new NamedZone(now.getOffset(), false));
      }
      case "today" -> require(date.set(now().toLocalDate()));
      case "tomorrow" -> require(date.set(now().toLocalDate().plusDays(1)));
      case "yesterday" -> require(date.set(now().toLocalDate().minusDays(1)));
      default -> {
        if (month(word) == 0) {
          return KEYWORDS.contains(word) || WEEKDAY.matcher(word).matches();
        }
        require(date.addMonth(month(word)));
      }
    }
    return true;
  }

  private ZonedDateTime now() {
    Clock clock = formats.clock();
    if (clock == null) {
      throw SqlException.unsupported(
          "reading \"" + text + "\" as a time here", "Use now() or current_date.");
    }
    return clock.instant().atZone(formats.zone());
  }

  private void setTime(
      String hour, String minute, @Nullable String second, @Nullable String fraction) {
    require(time < 0);
    int minutes = Integer.parseInt(minute);
    int seconds = second == null ? 0 : Integer.parseInt(second);
    long micros =
        fraction == null
            ? 0
            : (long) Math.rint(Double.parseDouble("0" + fraction) * Timestamps.SECOND);
    time =
        Integer.parseInt(hour) * Timestamps.HOUR
            + minutes * Timestamps.MINUTE
            + seconds * Timestamps.SECOND
            + micros;
    if (minutes > 59 || seconds > 60 || time > Timestamps.DAY) {
      throw new DateTimeException("no such time");
    }
  }

  private void setZone(NamedZone value) {
    require(zone == null);
    zone = value;
  }

  private void applyMeridiem() {
    if (meridiem != null && time >= 0) {
      if (time >= 13 * Timestamps.HOUR) {
        throw new DateTimeException("no such hour");
      }
      time = time % (12 * Timestamps.HOUR) + (meridiem.equals("pm") ? 12 * Timestamps.HOUR : 0);
    }
  }

  private static int month(String word) {
    for (Month month : Month.values()) {
      String name = month.name().toLowerCase(Locale.ROOT);
      if (word.equals(name) || (word.length() == 3 && name.startsWith(word))) {
        return month.getValue();
      }
    }
    return word.equals("sept") ? Month.SEPTEMBER.getValue() : 0;
  }

  private boolean take(Pattern pattern) {
    boolean found = token.usePattern(pattern).region(at, lower.length()).lookingAt();
    if (found) {
      at = token.end();
    }
    return found;
  }

  private void require(boolean wellFormed) {
    if (!wellFormed) {
      String name = kind == Kind.TIMESTAMPTZ ? kind.sqlName() : kind.catalogName();
      throw new SqlException(
          SqlState.INVALID_DATETIME_FORMAT,
          "invalid input syntax for type " + name + ": \"" + text + "\"");
    }
  }

  private void requireRange(boolean inRange, String name) {
    if (!inRange) {
      throw new SqlException(
          SqlState.DATETIME_FIELD_OVERFLOW, name + " out of range: \"" + text + "\"");
    }
  }
}
