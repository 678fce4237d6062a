package sluice.api.runtime;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.api.TypeInformation;
import sluice.api.mapping.Conversions;
import sluice.api.mapping.MappingException;

/** The codecs of single values. */
final class ValueCodecs {
  private static final Map<Class<?>, Codec> BY_CLASS =
      Map.ofEntries(
          whole(Boolean.class, value -> value ? 1 : 0, number -> number != 0),
          whole(Short.class, value -> value, number -> (short) number),
          whole(Integer.class, value -> value, number -> (int) number),
          whole(Long.class, value -> value, number -> number),
          whole(Float.class, Float::floatToIntBits, bits -> Float.intBitsToFloat((int) bits)),
          whole(Double.class, Double::doubleToLongBits, Double::longBitsToDouble),
          whole(LocalDate.class, LocalDate::toEpochDay, LocalDate::ofEpochDay),
          whole(LocalTime.class, LocalTime::toNanoOfDay, LocalTime::ofNanoOfDay),
          codec(String.class, (value, out) -> out.text(value), Bytes::text),
          codec(byte[].class, (value, out) -> out.sized(value), Bytes::sized),
          codec(
              BigDecimal.class,
              (value, out) -> out.sized(value.unscaledValue().toByteArray()).count(value.scale()),
              in -> new BigDecimal(new BigInteger(Bytes.sized(in)), in.getInt())),
          codec(
              UUID.class,
              (value, out) ->
                  out.number(value.getMostSignificantBits())
                      .number(value.getLeastSignificantBits()),
              in -> new UUID(Bytes.number(in), Bytes.number(in))),
          codec(
              Instant.class,
              (value, out) -> out.number(value.getEpochSecond()).count(value.getNano()),
              in -> Instant.ofEpochSecond(Bytes.number(in), in.getInt())),
          codec(
              LocalDateTime.class,
              (value, out) ->
                  out.number(value.toEpochSecond(ZoneOffset.UTC)).count(value.getNano()),
              in -> LocalDateTime.ofEpochSecond(Bytes.number(in), in.getInt(), ZoneOffset.UTC)),
          codec(
              Duration.class,
              (value, out) -> out.number(value.getSeconds()).count(value.getNano()),
              in -> Duration.ofSeconds(Bytes.number(in), in.getInt())),
          codec(
              OffsetDateTime.class,
              (value, out) -> out.text(value.toString()),
              in -> OffsetDateTime.parse(Bytes.text(in))),
          codec(
              ZonedDateTime.class,
              (value, out) -> out.text(value.toString()),
              in -> ZonedDateTime.parse(Bytes.text(in))));

  private static final Map<String, Codec> BY_FORM =
      BY_CLASS.values().stream().collect(Collectors.toMap(Codec::form, codec -> codec));

  private static final String LIST = "List";

  /**
   * For a value whose type is not declared, such as a field of a row: it is stored with the name of
   * its form.
   */
  static final Codec ANY = new Codec("Any", ValueCodecs::writeAny, ValueCodecs::readAny);

  private ValueCodecs() {}

  /** Null if the type is not that of a single value. */
  static @Nullable Codec of(TypeInformation<?> type) {
    Codec own = BY_CLASS.get(type.getTypeClass());
    TypeInformation<?> natural = Conversions.natural(type);
    Codec nearest = natural == null ? null : BY_CLASS.get(natural.getTypeClass());
    if (own != null || natural == null || nearest == null) {
      return own;
    }
    UnaryOperator<Object> to = requireNonNull(Conversions.writing(type, natural));
    UnaryOperator<Object> from = requireNonNull(Conversions.reading(natural, type));
    return new Codec(
        nearest.form(),
        (value, out) -> nearest.writer().accept(to.apply(value), out),
        in -> from.apply(nearest.reader().apply(in)));
  }

  private static void writeAny(Object value, Bytes out) {
    if (value instanceof List<?> elements) {
      out.text(LIST).count(elements.size());
      elements.forEach(element -> ANY.write(element, out));
      return;
    }
    Codec codec = BY_CLASS.get(value.getClass());
    if (codec == null) {
      throw new MappingException(
          "a " + value.getClass().getSimpleName() + " cannot be stored where no type is declared");
    }
    codec.writer().accept(value, out.text(codec.form()));
  }

  private static Object readAny(ByteBuffer in) {
    String form = Bytes.text(in);
    if (!form.equals(LIST)) {
      return requireNonNull(BY_FORM.get(form)).reader().apply(in);
    }
    List<@Nullable Object> elements = new ArrayList<>();
    for (int left = in.getInt(); left > 0; left--) {
      elements.add(ANY.read(in));
    }
    return elements;
  }

  private static <T> Map.Entry<Class<?>, Codec> whole(
      Class<T> type, ToLongFunction<T> to, LongFunction<T> from) {
    return codec(
        type,
        (value, out) -> out.number(to.applyAsLong(value)),
        in -> from.apply(Bytes.number(in)));
  }

  private static <T> Map.Entry<Class<?>, Codec> codec(
      Class<T> type, BiConsumer<T, Bytes> writer, Function<ByteBuffer, T> reader) {
    return Map.entry(
        type,
        new Codec(
            type.getSimpleName(),
            (value, out) -> writer.accept(type.cast(value), out),
            reader::apply));
  }
}
