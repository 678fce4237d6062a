package sluice.values.type;

import java.util.List;

/** A named, typed column of a row. */
public record Field(String name, SqlType type) {
  public static List<SqlType> types(List<Field> fields) {
    return fields.stream().map(Field::type).toList();
  }

  public static List<String> names(List<Field> fields) {
    return fields.stream().map(Field::name).toList();
  }
}
