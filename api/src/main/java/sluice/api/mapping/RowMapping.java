package sluice.api.mapping;

import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.api.Row;
import sluice.api.Tuple;
import sluice.api.TypeInformation;
import sluice.api.mapping.Shape.Property;

/**
 * Pairs the fields of a Java type with columns. A record or a plain class goes by name, a tuple by
 * position, and a single value takes the column {@code value} or the only one. A {@link Row} that
 * declares no fields has all the columns. Columns without a field are left out.
 */
public final class RowMapping {
  private static final String VALUE = "value";

  private final TypeInformation<?> type;
  private final List<Slot> slots;
  private final List<Property> properties;
  private final @Nullable Shape shape;
  private final int[] columns;

  private RowMapping(TypeInformation<?> type, List<Slot> slots, boolean byPosition) {
    this.type = type;
    this.slots = slots;
    shape = isRow(type) || Conversions.natural(type) != null ? null : new Shape(type);
    properties = shape == null ? properties(type, slots) : shape.properties();
    boolean unnamed =
        shape == null ? !isRow(type) : Tuple.class.isAssignableFrom(type.getTypeClass());
    boolean inOrder =
        byPosition
            || isOpenRow(type)
            || unnamed && slots.size() == properties.size() && find(properties.get(0)) < 0;
    if (inOrder && slots.size() != properties.size()) {
      throw new MappingException(
          "%s holds %d values, but %d are given".formatted(type, properties.size(), slots.size()));
    }
    columns =
        IntStream.range(0, properties.size())
            .map(i -> inOrder ? i : require(properties.get(i)))
            .toArray();
  }

  public static RowMapping byName(TypeInformation<?> type, List<Slot> slots) {
    return new RowMapping(type, slots, false);
  }

  public static RowMapping byPosition(TypeInformation<?> type, List<Slot> slots) {
    return new RowMapping(type, slots, true);
  }

  /** Whether the type is {@link Row} without declared fields. */
  public static boolean isOpenRow(TypeInformation<?> type) {
    return isRow(type) && type.getFieldNames().isEmpty();
  }

  /** The fields of a type that is not an open row. Fails unless one column can hold each. */
  public static List<Property> fields(TypeInformation<?> type) {
    List<Property> fields =
        isRow(type) || Conversions.natural(type) != null
            ? properties(type, List.of())
            : new Shape(type).properties();
    if (fields.isEmpty()) {
      throw new MappingException(type + " has no fields");
    }
    for (Property field : fields) {
      if (Conversions.natural(field.type()) == null) {
        throw new MappingException(
            "field \"%s\" of %s has type %s, which no column can hold"
                .formatted(field.name(), type, field.type()));
      }
    }
    return fields;
  }

  public List<Property> properties() {
    return properties;
  }

  /** For each field, the index of its column. */
  public int[] columns() {
    return columns.clone();
  }

  /** Makes objects from the natural values of {@link #columns}. It overwrites the array. */
  public Function<@Nullable Object[], @Nullable Object> reader() {
    List<UnaryOperator<Object>> conversions = conversions(false);
    List<String> names =
        properties.stream().map(Property::name).collect(Collectors.toUnmodifiableList());
    Function<@Nullable Object[], ? extends @Nullable Object> make =
        shape != null
            ? shape.maker()
            : isRow(type) ? values -> Row.withNames(names, values) : values -> values[0];
    return values -> {
      for (int i = 0; i < values.length; i++) {
        if (values[i] == null && properties.get(i).primitive()) {
          throw new MappingException(
              "column \"%s\" is NULL, but %s is of a primitive type"
                  .formatted(slots.get(columns[i]).name(), describe(i)));
        }
        values[i] = convert(conversions, i, values[i]);
      }
      return make.apply(values);
    };
  }

  /** Takes objects apart into the natural values of {@link #columns}. */
  public Function<@Nullable Object, @Nullable Object[]> writer() {
    List<UnaryOperator<Object>> conversions = conversions(true);
    boolean single = shape == null && !isRow(type);
    return object -> {
      if (!single && !type.getTypeClass().isInstance(object)) {
        throw new MappingException(
            "expected "
                + type
                + ", but got "
                + (object == null ? "null" : object.getClass().getSimpleName()));
      }
      if (object instanceof Row row
          && (row.hasNames()
              ? row.getArity() > columns.length
              : row.getArity() != columns.length)) {
        throw new MappingException(
            "the row has %d fields, but there are %d columns"
                .formatted(row.getArity(), columns.length));
      }
      @Nullable Object[] values = new Object[columns.length];
      for (int i = 0; object != null && i < values.length; i++) {
        values[i] = convert(conversions, i, properties.get(i).getter().apply(object));
      }
      return values;
    };
  }

  private @Nullable Object convert(
      List<UnaryOperator<Object>> conversions, int field, @Nullable Object value) {
    try {
      return value == null ? null : conversions.get(field).apply(value);
    } catch (IllegalArgumentException
        | ClassCastException
        | ArithmeticException
        | DateTimeException misfit) {
      throw new MappingException(describe(field) + ": " + misfit.getMessage());
    }
  }

  private List<UnaryOperator<Object>> conversions(boolean writing) {
    List<UnaryOperator<Object>> conversions = new ArrayList<>();
    for (int i = 0; i < columns.length; i++) {
      Slot slot = slots.get(columns[i]);
      TypeInformation<?> field = properties.get(i).type();
      UnaryOperator<Object> conversion =
          writing
              ? Conversions.writing(field, slot.type())
              : Conversions.reading(slot.type(), field);
      if (conversion == null) {
        throw new MappingException(
            "%s has type %s, but column \"%s\" is of type %s, which takes %s"
                .formatted(describe(i), field, slot.name(), slot.sqlType(), slot.type()));
      }
      conversions.add(writing && isOpenRow(type) ? lenient(conversion, slot) : conversion);
    }
    return conversions;
  }

  /** An open row declares no types, so each value converts from its own. */
  private static UnaryOperator<Object> lenient(UnaryOperator<Object> usual, Slot slot) {
    return value -> {
      Class<?> actual =
          value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
      UnaryOperator<Object> own =
          actual == slot.type().getTypeClass()
              ? null
              : Conversions.writing(TypeInformation.of(actual), slot.type());
      return (own == null ? usual : own).apply(value);
    };
  }

  private String describe(int field) {
    return shape == null && !isRow(type)
        ? "the value"
        : "field \"" + properties.get(field).name() + "\" of " + type;
  }

  private int require(Property property) {
    int column = find(property);
    if (column < 0) {
      throw new MappingException(
          "%s needs a column \"%s\", but there are only: %s"
              .formatted(
                  describe(properties.indexOf(property)),
                  property.column(),
                  slots.stream().map(Slot::name).collect(Collectors.joining(", "))));
    }
    return column;
  }

  private int find(Property property) {
    List<String> names = slots.stream().map(Slot::name).toList();
    return Stream.of(property.column(), property.name(), property.name().toLowerCase(Locale.ROOT))
        .mapToInt(names::indexOf)
        .filter(column -> column >= 0)
        .findFirst()
        .orElse(-1);
  }

  private static boolean isRow(TypeInformation<?> type) {
    return type.getTypeClass() == Row.class;
  }

  /** The fields of a single value or of a row. */
  private static List<Property> properties(TypeInformation<?> type, List<Slot> slots) {
    if (!isRow(type)) {
      return List.of(new Property(VALUE, type, false, value -> value));
    }
    boolean open = isOpenRow(type);
    return IntStream.range(0, open ? slots.size() : type.getFieldNames().size())
        .mapToObj(
            i -> {
              String name = open ? slots.get(i).name() : type.getFieldNames().get(i);
              return new Property(
                  name,
                  open ? slots.get(i).type() : type.getArguments().get(i),
                  false,
                  row ->
                      ((Row) row).hasNames()
                          ? ((Row) row).getField(name)
                          : ((Row) row).getField(i));
            })
        .toList();
  }
}
