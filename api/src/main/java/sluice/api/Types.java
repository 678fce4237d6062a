package sluice.api;

import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** The common {@link TypeInformation}s. */
public final class Types {
  public static final TypeInformation<String> STRING = TypeInformation.of(String.class);
  public static final TypeInformation<Boolean> BOOLEAN = TypeInformation.of(Boolean.class);
  public static final TypeInformation<Byte> BYTE = TypeInformation.of(Byte.class);
  public static final TypeInformation<Short> SHORT = TypeInformation.of(Short.class);
  public static final TypeInformation<Integer> INT = TypeInformation.of(Integer.class);
  public static final TypeInformation<Long> LONG = TypeInformation.of(Long.class);
  public static final TypeInformation<Float> FLOAT = TypeInformation.of(Float.class);
  public static final TypeInformation<Double> DOUBLE = TypeInformation.of(Double.class);
  public static final TypeInformation<Character> CHAR = TypeInformation.of(Character.class);
  public static final TypeInformation<BigDecimal> BIG_DEC = TypeInformation.of(BigDecimal.class);
  public static final TypeInformation<BigInteger> BIG_INT = TypeInformation.of(BigInteger.class);
  public static final TypeInformation<Date> SQL_DATE = TypeInformation.of(Date.class);
  public static final TypeInformation<Time> SQL_TIME = TypeInformation.of(Time.class);
  public static final TypeInformation<Timestamp> SQL_TIMESTAMP =
      TypeInformation.of(Timestamp.class);
  public static final TypeInformation<LocalDate> LOCAL_DATE = TypeInformation.of(LocalDate.class);
  public static final TypeInformation<LocalTime> LOCAL_TIME = TypeInformation.of(LocalTime.class);
  public static final TypeInformation<LocalDateTime> LOCAL_DATE_TIME =
      TypeInformation.of(LocalDateTime.class);
  public static final TypeInformation<Instant> INSTANT = TypeInformation.of(Instant.class);

  private static final List<Class<?>> TUPLES =
      List.of(Tuple2.class, Tuple3.class, Tuple4.class, Tuple5.class, Tuple6.class);

  private Types() {}

  /** A row whose fields are named {@code f0}, {@code f1} and so on. */
  public static TypeInformation<Row> ROW(TypeInformation<?>... fields) {
    return ROW_NAMED(
        IntStream.range(0, fields.length).mapToObj(i -> "f" + i).toArray(String[]::new), fields);
  }

  public static TypeInformation<Row> ROW_NAMED(String[] names, TypeInformation<?>... fields) {
    if (names.length != fields.length || Set.copyOf(List.of(names)).size() != names.length) {
      throw new IllegalArgumentException("each field of a row needs a name of its own");
    }
    return new TypeInformation<>(Row.class, List.of(fields), List.of(names));
  }

  public static <T extends Tuple> TypeInformation<T> TUPLE(TypeInformation<?>... fields) {
    if (fields.length < 2 || fields.length - 2 >= TUPLES.size()) {
      throw new IllegalArgumentException("a tuple has from two to six fields; use a record");
    }
    return TypeInformation.of(TUPLES.get(fields.length - 2), List.of(fields));
  }

  public static <T extends Tuple> TypeInformation<T> TUPLE(Class<T> subclass) {
    return TypeInformation.of(subclass);
  }

  public static <T> TypeInformation<T> POJO(Class<T> type) {
    return TypeInformation.of(type);
  }

  public static <T> TypeInformation<T> GENERIC(Class<T> type) {
    return TypeInformation.of(type);
  }

  public static <E extends Enum<E>> TypeInformation<E> ENUM(Class<E> type) {
    return TypeInformation.of(type);
  }

  public static <E> TypeInformation<List<E>> LIST(TypeInformation<E> element) {
    return TypeInformation.of(List.class, List.of(element));
  }

  public static <E> TypeInformation<Set<E>> SET(TypeInformation<E> element) {
    return TypeInformation.of(Set.class, List.of(element));
  }

  public static <K, V> TypeInformation<Map<K, V>> MAP(
      TypeInformation<K> key, TypeInformation<V> value) {
    return TypeInformation.of(Map.class, List.of(key, value));
  }

  public static <E> TypeInformation<E[]> OBJECT_ARRAY(TypeInformation<E> element) {
    return TypeInformation.of(element.getTypeClass().arrayType(), List.of(element));
  }

  public static TypeInformation<?> PRIMITIVE_ARRAY(TypeInformation<?> element) {
    return TypeInformation.of(
        MethodType.methodType(element.getTypeClass()).unwrap().returnType().arrayType());
  }
}
