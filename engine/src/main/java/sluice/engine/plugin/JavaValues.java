package sluice.engine.plugin;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import sluice.api.TypeInformation;
import sluice.api.mapping.Conversions;
import sluice.api.mapping.MappingException;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TextFormat;
import sluice.values.function.Casts;
import sluice.values.type.Formats;
import sluice.values.type.Interval;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;
import sluice.values.type.Timestamps;
import sluice.values.type.Types;

/**
 * Converts between the engine's forms of values and the natural Java types of {@link Conversions}.
 * The infinities are the extremes of the Java types.
 */
public final class JavaValues {
  private static final long NANOS_PER_MICRO = 1000;
  private static final Map<Kind, Class<?>> NATURAL =
      Map.ofEntries(
          Map.entry(Kind.BOOLEAN, Boolean.class),
          Map.entry(Kind.SMALLINT, Short.class),
          Map.entry(Kind.INTEGER, Integer.class),
          Map.entry(Kind.BIGINT, Long.class),
          Map.entry(Kind.REAL, Float.class),
          Map.entry(Kind.DOUBLE, Double.class),
          Map.entry(Kind.NUMERIC, BigDecimal.class),
          Map.entry(Kind.TEXT, String.class),
          Map.entry(Kind.BYTEA, byte[].class),
          Map.entry(Kind.UUID, UUID.class),
          Map.entry(Kind.DATE, LocalDate.class),
          Map.entry(Kind.TIME, LocalTime.class),
          Map.entry(Kind.TIMESTAMP, LocalDateTime.class),
          Map.entry(Kind.TIMESTAMPTZ, Instant.class),
          Map.entry(Kind.INTERVAL, Duration.class));

  private JavaValues() {}

  public static TypeInformation<?> natural(SqlType type) {
    if (type.element() != null) {
      return TypeInformation.of(List.class, List.of(natural(type.element())));
    }
    return TypeInformation.of(
        NATURAL.getOrDefault(type.kind(), type.isLong() ? Long.class : String.class));
  }

  /** The type of the column that holds a Java type; null if one column cannot. */
  public static @Nullable SqlType sqlType(TypeInformation<?> type) {
    TypeInformation<?> natural = Conversions.natural(type);
    if (natural == null) {
      return null;
    }
    if (natural.getTypeClass() == List.class) {
      return SqlType.arrayOf(requireNonNull(sqlType(natural.getArguments().get(0))));
    }
    return NATURAL.entrySet().stream()
        .filter(entry -> entry.getValue() == natural.getTypeClass())
        .map(entry -> SqlType.of(entry.getKey()))
        .findAny()
        .orElseThrow();
  }

  static @Nullable Object toJava(SqlType type, @Nullable Object value) {
    if (value == null) {
      return null;
    }
    return switch (type.kind()) {
      case SMALLINT -> Short.valueOf(((Long) value).shortValue());
      case INTEGER -> Integer.valueOf(((Long) value).intValue());
      case REAL -> Float.valueOf(((Double) value).floatValue());
      case DATE -> bounded((Long) value, LocalDate.MIN, LocalDate.MAX, LocalDate::ofEpochDay);
      case TIME ->
          (Long) value == Timestamps.DAY
              ? LocalTime.MAX
              : LocalTime.ofNanoOfDay((Long) value * NANOS_PER_MICRO);
      case TIMESTAMP ->
          bounded(
              (Long) value,
              LocalDateTime.MIN,
              LocalDateTime.MAX,
              micros -> LocalDateTime.ofInstant(instant(micros), ZoneOffset.UTC));
      case TIMESTAMPTZ -> bounded((Long) value, Instant.MIN, Instant.MAX, JavaValues::instant);
      case INTERVAL -> duration((Interval) value);
      case ARRAY ->
          ((List<?>) value).stream().map(element -> toJava(Types.element(type), element)).toList();
      default -> value;
    };
  }

  /** The engine's form of a value, checked and fitted to its type. */
  public static @Nullable Object toEngine(SqlType type, @Nullable Object value) {
    if (value == null) {
      return null;
    }
    Object converted =
        switch (type.kind()) {
          case SMALLINT, INTEGER -> Long.valueOf(((Number) value).longValue());
          case REAL -> Double.valueOf((Float) value);
          case NUMERIC -> Numerics.checked((BigDecimal) value);
          case DATE ->
              value.equals(LocalDate.MIN) || value.equals(LocalDate.MAX)
                  ? infinity(value.equals(LocalDate.MAX))
                  : Timestamps.checkDate(((LocalDate) value).toEpochDay());
          case TIME ->
              value.equals(LocalTime.MAX)
                  ? Timestamps.DAY
                  : ((LocalTime) value).toNanoOfDay() / NANOS_PER_MICRO;
          case TIMESTAMP ->
              value.equals(LocalDateTime.MIN) || value.equals(LocalDateTime.MAX)
                  ? infinity(value.equals(LocalDateTime.MAX))
                  : micros(((LocalDateTime) value).toInstant(ZoneOffset.UTC));
          case TIMESTAMPTZ ->
              value.equals(Instant.MIN) || value.equals(Instant.MAX)
                  ? infinity(value.equals(Instant.MAX))
                  : micros((Instant) value);
          case INTERVAL ->
              new Interval(
                  0,
                  Math.toIntExact(((Duration) value).toDays()),
                  ((Duration) value).minusDays(((Duration) value).toDays()).toNanos()
                      / NANOS_PER_MICRO);
          case JSON, JSONB -> TextFormat.parse(type, (String) value, Formats.CANONICAL);
          case ARRAY ->
              ((List<?>) value)
                  .stream().map(element -> toEngine(Types.element(type), element)).toList();
          default -> value instanceof String text ? withoutZero(text) : value;
        };
    return type.precision() == SqlType.ANY
        ? converted
        : Casts.apply(converted, type.unlimited(), type, false, Formats.CANONICAL);
  }

  /** A time of the engine as one of the API, keeping the two extremes. */
  public static long millis(long micros) {
    return Timestamps.isFinite(micros) ? Math.floorDiv(micros, 1000) : micros;
  }

  /** A time of the API as one of the engine; one that is out of range becomes an extreme. */
  public static long micros(long millis) {
    return Math.abs(millis / 1000) < Long.MAX_VALUE / Timestamps.SECOND
        ? millis * 1000
        : infinity(millis > 0);
  }

  private static long micros(Instant instant) {
    if (!Timestamps.isTimestampDay(
        Math.floorDiv(instant.getEpochSecond(), Timestamps.DAY / Timestamps.SECOND))) {
      throw Timestamps.outOfRange();
    }
    return Timestamps.check(
        instant.getEpochSecond() * Timestamps.SECOND + instant.getNano() / NANOS_PER_MICRO);
  }

  private static Instant instant(long micros) {
    return Instant.ofEpochSecond(
        Math.floorDiv(micros, Timestamps.SECOND),
        Math.floorMod(micros, Timestamps.SECOND) * NANOS_PER_MICRO);
  }

  private static long infinity(boolean late) {
    return late ? Timestamps.INFINITY : Timestamps.MINUS_INFINITY;
  }

  private static Object bounded(
      long value, Object least, Object greatest, LongFunction<Object> finite) {
    return Timestamps.isFinite(value) ? finite.apply(value) : value > 0 ? greatest : least;
  }

  private static Duration duration(Interval span) {
    if (span.months() != 0) {
      throw new MappingException("an interval of months or years is not a Duration");
    }
    return Duration.ofDays(span.days()).plus(span.micros(), ChronoUnit.MICROS);
  }

  private static String withoutZero(String text) {
    if (text.indexOf(0) >= 0) {
      throw new SqlException(
          SqlState.CHARACTER_NOT_IN_REPERTOIRE, "text cannot hold the character 0x00");
    }
    Strings.checkLength(text.length());
    return text;
  }
}
