package sluice.engine.plugin;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.api.TypeInformation;
import sluice.api.mapping.Conversions;
import sluice.api.mapping.MappingException;
import sluice.api.mapping.RowMapping;
import sluice.api.mapping.Shape;
import sluice.api.mapping.Slot;
import sluice.api.runtime.FunctionType;
import sluice.values.column.Batch;
import sluice.values.column.Values;
import sluice.values.type.Field;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * The columns of a process function's inputs, keys and outputs. A type that does not fit them gives
 * a {@link MappingException}.
 */
public final class Layouts {
  private Layouts() {}

  /** Makes a Java object of a row. */
  public interface Reader {
    @Nullable Object read(Batch rows, int row);
  }

  /** Reads the given columns of a function's input. */
  public static Reader input(TypeInformation<?> type, List<Field> fields, List<Integer> columns) {
    return reader(
        RowMapping.byName(type, slots(columns.stream().map(fields::get).toList())),
        Field.types(fields),
        columns);
  }

  /** Reads the values of a {@code PARTITION BY}. */
  public static Reader key(@Nullable TypeInformation<?> type, List<SqlType> types) {
    if (type == null) {
      return (rows, row) -> null;
    }
    List<Integer> columns = IntStream.range(0, types.size()).boxed().toList();
    try {
      return reader(
          RowMapping.byPosition(
              type, slots(columns.stream().map(c -> new Field("f" + c, types.get(c))).toList())),
          types,
          columns);
    } catch (MappingException misfit) {
      throw new MappingException("the key does not fit PARTITION BY: " + misfit.getMessage());
    }
  }

  /**
   * The columns of an output. They follow the input of the same type, or else the first: a row that
   * declares none has its columns. A field that is named and typed as one of that input keeps its
   * column's type, unless it is a number; so a {@code timestamp} that was read as a {@code long} is
   * one again.
   */
  public static List<Field> output(
      TypeInformation<?> type, FunctionType function, List<List<Field>> inputs) {
    int like = Math.max(0, function.inputs().indexOf(type));
    TypeInformation<?> inputType = function.inputs().get(like);
    List<Field> input = inputs.get(like);
    if (RowMapping.isOpenRow(type)) {
      return input;
    }
    RowMapping read = RowMapping.byName(inputType, slots(input));
    List<Field> fields = new ArrayList<>();
    for (Shape.Property property : RowMapping.fields(type)) {
      Field field =
          new Field(property.column(), requireNonNull(JavaValues.sqlType(property.type())));
      // The field of a single value has no name of its own, and so says nothing of what it means.
      for (int i = 0; Conversions.natural(type) == null && i < read.properties().size(); i++) {
        Shape.Property same = read.properties().get(i);
        Field column = input.get(read.columns()[i]);
        if (same.name().equals(property.name())
            && same.type().equals(property.type())
            && keepsType(column.type())) {
          field = new Field(field.name(), column.type().unlimited());
        }
      }
      if (Field.names(fields).contains(field.name())) {
        throw new MappingException(
            "two fields of %s would be the column \"%s\"".formatted(type, field.name()));
      }
      fields.add(field);
    }
    return fields;
  }

  /** Refuses the types that fit no columns at all. */
  static void check(FunctionType type) {
    Stream.of(type.inputs().stream(), Stream.ofNullable(type.key()), Stream.of(type.output()))
        .flatMap(types -> types)
        .filter(each -> !RowMapping.isOpenRow(each))
        .forEach(RowMapping::fields);
    type.tags()
        .forEach(
            (name, tag) -> {
              try {
                if (!RowMapping.isOpenRow(tag)) {
                  RowMapping.fields(tag);
                }
              } catch (MappingException misfit) {
                throw new MappingException("tag \"" + name + "\": " + misfit.getMessage());
              }
            });
  }

  public static List<Slot> slots(List<Field> fields) {
    return fields.stream()
        .map(
            field ->
                new Slot(field.name(), JavaValues.natural(field.type()), field.type().toString()))
        .toList();
  }

  private static boolean keepsType(SqlType column) {
    return column.isTimestamp() || Set.of(Kind.JSON, Kind.JSONB, Kind.UUID).contains(column.kind());
  }

  private static Reader reader(RowMapping mapping, List<SqlType> all, List<Integer> columns) {
    int[] read = Arrays.stream(mapping.columns()).map(columns::get).toArray();
    SqlType[] types = Arrays.stream(read).mapToObj(all::get).toArray(SqlType[]::new);
    var make = mapping.reader();
    return (rows, row) -> {
      @Nullable Object[] values = new Object[read.length];
      for (int i = 0; i < read.length; i++) {
        values[i] = JavaValues.toJava(types[i], Values.get(types[i], rows.column(read[i]), row));
      }
      return make.apply(values);
    };
  }
}
