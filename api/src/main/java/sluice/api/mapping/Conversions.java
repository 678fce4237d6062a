package sluice.api.mapping;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.api.TypeInformation;

/**
 * Converts between the Java types of values. Each SQL type has one <em>natural</em> Java type, such
 * as {@code LocalDateTime} for {@code timestamp}; a field may have any type that converts to and
 * from it. A time without a zone is taken as UTC, and a {@code long} as milliseconds since 1970.
 */
public final class Conversions {
  /** In order of width. */
  private static final List<Class<?>> NUMBERS =
      List.of(
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          BigInteger.class,
          BigDecimal.class,
          Float.class,
          Double.class);

  private static final Set<Class<?>> MOMENTS =
      Set.of(
          Instant.class,
          LocalDateTime.class,
          OffsetDateTime.class,
          ZonedDateTime.class,
          Timestamp.class,
          Date.class);

  private static final Set<Class<?>> NATURAL =
      Set.of(
          Boolean.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigDecimal.class,
          String.class,
          byte[].class,
          UUID.class,
          LocalDate.class,
          LocalTime.class,
          LocalDateTime.class,
          Instant.class,
          Duration.class);

  private static final Map<Class<?>, Class<?>> NEAREST =
      Map.of(
          Byte.class,
          Short.class,
          BigInteger.class,
          BigDecimal.class,
          Character.class,
          String.class,
          OffsetDateTime.class,
          Instant.class,
          ZonedDateTime.class,
          Instant.class,
          Date.class,
          Instant.class,
          Timestamp.class,
          LocalDateTime.class,
          java.sql.Date.class,
          LocalDate.class,
          Time.class,
          LocalTime.class);

  private Conversions() {}

  /** The natural type of the column that holds a type; null if one column cannot. */
  public static @Nullable TypeInformation<?> natural(TypeInformation<?> type) {
    Class<?> declared = type.getTypeClass();
    if (Containers.isSequence(type)) {
      TypeInformation<?> element = natural(type.getArgument(0));
      return element == null || Containers.isSequence(element)
          ? null
          : TypeInformation.of(List.class, List.of(element));
    }
    Class<?> nearest =
        NATURAL.contains(declared)
            ? declared
            : declared.isEnum() ? String.class : NEAREST.get(declared);
    return nearest == null ? null : TypeInformation.of(nearest);
  }

  /** How a column's values become a field's; null if the field cannot hold them all. */
  public static @Nullable UnaryOperator<Object> reading(
      TypeInformation<?> column, TypeInformation<?> field) {
    return between(column, field, false);
  }

  /**
   * How a field's values become a column's, failing for one that is out of range; null if they
   * never do.
   */
  public static @Nullable UnaryOperator<Object> writing(
      TypeInformation<?> field, TypeInformation<?> column) {
    return between(field, column, true);
  }

  public static boolean isNumber(TypeInformation<?> type) {
    return NUMBERS.contains(type.getTypeClass());
  }

  private static @Nullable UnaryOperator<Object> between(
      TypeInformation<?> source, TypeInformation<?> target, boolean writing) {
    Class<?> from = source.getTypeClass();
    Class<?> to = target.getTypeClass();
    if (Containers.isSequence(source) && Containers.isSequence(target)) {
      UnaryOperator<Object> element =
          between(source.getArgument(0), target.getArgument(0), writing);
      Function<List<@Nullable Object>, Object> make = Containers.sequences(target);
      return element == null
          ? null
          : value ->
              make.apply(
                  Containers.elements(value).stream()
                      .map(each -> each == null ? null : element.apply(each))
                      .toList());
    }
    if (from == to) {
      return to::cast;
    }
    if (NUMBERS.contains(from) && NUMBERS.contains(to)) {
      boolean fits =
          writing
              ? NUMBERS.indexOf(from) <= NUMBERS.indexOf(BigInteger.class)
                  || NUMBERS.indexOf(to) >= NUMBERS.indexOf(BigDecimal.class)
              : NUMBERS.indexOf(from) < NUMBERS.indexOf(to) || source.equals(natural(target));
      return fits ? value -> number((Number) value, to) : null;
    }
    Class<?> column = writing ? to : from;
    Class<?> field = writing ? from : to;
    if (MOMENTS.contains(column) && (MOMENTS.contains(field) || field == Long.class)) {
      return value -> moment(instant(value), to);
    }
    if (field == java.sql.Date.class && column == LocalDate.class) {
      return value ->
          writing
              ? ((java.sql.Date) value).toLocalDate()
              : java.sql.Date.valueOf((LocalDate) value);
    }
    if (field == Time.class && column == LocalTime.class) {
      return value -> writing ? ((Time) value).toLocalTime() : Time.valueOf((LocalTime) value);
    }
    if (to == String.class && (from.isEnum() || from == Character.class || from == UUID.class)) {
      return value -> value instanceof Enum<?> constant ? constant.name() : value.toString();
    }
    return from == String.class ? fromText(to) : null;
  }

  private static @Nullable UnaryOperator<Object> fromText(Class<?> to) {
    if (to == UUID.class) {
      return value -> UUID.fromString((String) value);
    }
    if (to == Character.class) {
      return value -> {
        if (((String) value).length() != 1) {
          throw notA(value, to);
        }
        return ((String) value).charAt(0);
      };
    }
    if (!to.isEnum()) {
      return null;
    }
    Map<Object, Object> constants = new HashMap<>();
    Arrays.stream(to.getEnumConstants())
        .forEach(constant -> constants.put(((Enum<?>) constant).name(), constant));
    return value -> {
      Object constant = constants.get(value);
      if (constant == null) {
        throw notA(value, to);
      }
      return constant;
    };
  }

  private static MappingException notA(Object value, Class<?> type) {
    return new MappingException("\"" + value + "\" is not a value of " + type.getSimpleName());
  }

  private static Object number(Number value, Class<?> to) {
    if (to == Double.class) {
      return value.doubleValue();
    }
    if (to == Float.class) {
      return value.floatValue();
    }
    if (to == Long.class && value instanceof Integer) {
      return value.longValue();
    }
    try {
      BigDecimal exact =
          value instanceof BigDecimal decimal ? decimal : new BigDecimal(value.toString());
      if (to == BigDecimal.class) {
        return exact;
      }
      if (to == BigInteger.class) {
        return exact.toBigIntegerExact();
      }
      if (to == Long.class) {
        return exact.longValueExact();
      }
      if (to == Integer.class) {
        return exact.intValueExact();
      }
      if (to == Short.class) {
        return exact.shortValueExact();
      }
      return exact.byteValueExact();
    } catch (ArithmeticException | NumberFormatException outside) {
      throw notA(value, to);
    }
  }

  private static Instant instant(Object value) {
    if (value instanceof Long millis) {
      return Instant.ofEpochMilli(millis);
    }
    if (value instanceof LocalDateTime local) {
      return local.toInstant(ZoneOffset.UTC);
    }
    return value instanceof Date date
        ? date.toInstant()
        : Instant.from((java.time.temporal.TemporalAccessor) value);
  }

  private static Object moment(Instant value, Class<?> to) {
    if (to == Long.class) {
      return value.toEpochMilli();
    }
    if (to == LocalDateTime.class) {
      return LocalDateTime.ofInstant(value, ZoneOffset.UTC);
    }
    if (to == OffsetDateTime.class) {
      return value.atOffset(ZoneOffset.UTC);
    }
    if (to == ZonedDateTime.class) {
      return value.atZone(ZoneOffset.UTC);
    }
    return to == Timestamp.class
        ? Timestamp.from(value)
        : to == Date.class ? Date.from(value) : value;
  }
}
