package sluice.api.runtime;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.api.Row;
import sluice.api.TypeInformation;
import sluice.api.mapping.Containers;
import sluice.api.mapping.MappingException;
import sluice.api.mapping.Shape;

/**
 * Makes the codec of any type that state can hold: values, collections, maps, arrays, rows, records
 * and plain classes, nested at will.
 */
final class Codecs {
  private final Map<TypeInformation<?>, Codec> made = new HashMap<>();

  private Codecs() {}

  static Codec of(TypeInformation<?> type) {
    return new Codecs().codec(type);
  }

  private Codec codec(TypeInformation<?> type) {
    Codec known = made.containsKey(type) ? made.get(type) : ValueCodecs.of(type);
    if (known != null) {
      return known;
    }
    if (type.getTypeClass() == Object.class) {
      return ValueCodecs.ANY;
    }
    if (type.getTypeClass() == Row.class) {
      return new Codec("Row", Codecs::writeRow, Codecs::readRow);
    }
    if (Containers.isSequence(type)) {
      return sequence(type);
    }
    if (Map.class.isAssignableFrom(type.getTypeClass())) {
      return map(type);
    }
    // A class that holds itself finds this stand-in, which looks up the finished codec when it is
    // used.
    made.put(
        type,
        new Codec(
            "Enclosing",
            (value, out) -> requireNonNull(made.get(type)).writer().accept(value, out),
            in -> requireNonNull(made.get(type)).reader().apply(in)));
    Codec codec = object(type);
    made.put(type, codec);
    return codec;
  }

  private Codec sequence(TypeInformation<?> type) {
    Codec element = codec(type.getArgument(0));
    Function<List<@Nullable Object>, Object> make = Containers.sequences(type);
    return new Codec(
        "[" + element.form() + "]",
        (value, out) -> {
          Collection<?> elements = Containers.elements(value);
          out.count(elements.size());
          elements.forEach(each -> element.write(each, out));
        },
        in -> {
          List<@Nullable Object> elements = new ArrayList<>();
          for (int left = in.getInt(); left > 0; left--) {
            elements.add(element.read(in));
          }
          return make.apply(elements);
        });
  }

  @SuppressWarnings("unchecked")
  private Codec map(TypeInformation<?> type) {
    Codec keys = codec(type.getArgument(0));
    Codec values = codec(type.getArgument(1));
    Supplier<Object> empty = Containers.empty(type);
    return new Codec(
        "[" + keys.form() + ": " + values.form() + "]",
        (map, out) -> {
          out.count(((Map<?, ?>) map).size());
          ((Map<?, ?>) map).forEach((key, value) -> values.write(value, keys.write(key, out)));
        },
        in -> {
          Map<@Nullable Object, @Nullable Object> map =
              (Map<@Nullable Object, @Nullable Object>) empty.get();
          for (int left = in.getInt(); left > 0; left--) {
            map.put(keys.read(in), values.read(in));
          }
          return map;
        });
  }

  private Codec object(TypeInformation<?> type) {
    Shape shape = new Shape(type);
    Function<@Nullable Object[], Object> make = shape.maker();
    List<Shape.Property> fields = shape.properties();
    Codec[] codecs = new Codec[fields.size()];
    StringJoiner form = new StringJoiner(", ", "(", ")");
    for (int i = 0; i < codecs.length; i++) {
      try {
        codecs[i] = codec(fields.get(i).type());
      } catch (MappingException misfit) {
        throw new MappingException(
            "field \"%s\" of %s: %s".formatted(fields.get(i).name(), type, misfit.getMessage()));
      }
      form.add(fields.get(i).name() + " " + codecs[i].form());
    }
    return new Codec(
        form.toString(),
        (value, out) -> {
          if (value.getClass() != type.getTypeClass()) {
            throw new MappingException(
                "a " + value.getClass().getName() + " cannot be stored as " + type);
          }
          for (int i = 0; i < codecs.length; i++) {
            codecs[i].write(fields.get(i).getter().apply(value), out);
          }
        },
        in -> {
          @Nullable Object[] values = new Object[codecs.length];
          for (int i = 0; i < codecs.length; i++) {
            values[i] = codecs[i].read(in);
          }
          return make.apply(values);
        });
  }

  private static void writeRow(Object value, Bytes out) {
    Row row = (Row) value;
    Set<String> names = Objects.requireNonNullElse(row.getFieldNames(true), Set.of());
    out.count(names.size());
    names.forEach(out::text);
    out.count(row.getArity());
    for (int i = 0; i < row.getArity(); i++) {
      ValueCodecs.ANY.write(row.getField(i), out);
    }
  }

  private static Object readRow(ByteBuffer in) {
    List<String> names = Stream.generate(() -> Bytes.text(in)).limit(in.getInt()).toList();
    @Nullable Object[] values = new Object[in.getInt()];
    for (int i = 0; i < values.length; i++) {
      values[i] = ValueCodecs.ANY.read(in);
    }
    return names.size() == values.length ? Row.withNames(names, values) : Row.of(values);
  }
}
