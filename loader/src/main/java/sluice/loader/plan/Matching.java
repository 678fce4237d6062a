package sluice.loader.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sluice.loader.read.Excerpt;
import sluice.loader.read.FieldNames;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Pairs the fields of a file with the columns of an existing target. */
final class Matching {
  private Matching() {}

  /** The column of each field that fills one, by the field's index. */
  static Map<Integer, TargetColumn> of(Survey survey, List<TargetColumn> columns) {
    List<String> fields = survey.fields();
    List<String> derived = FieldNames.forColumns(fields);
    List<Integer> spare =
        IntStream.range(0, fields.size())
            .filter(field -> !survey.isVoid(field))
            .boxed()
            .collect(Collectors.toList());
    List<TargetColumn> unfilled = new ArrayList<>(columns);
    Map<Integer, TargetColumn> pairs = new TreeMap<>();
    // A stream that was made from such a file has the derived names, even for "A" beside "a".
    if (!columns.stream()
        .map(TargetColumn::name)
        .toList()
        .equals(spare.stream().map(derived::get).toList())) {
      pair(spare, fields::get, unfilled, TargetColumn::name, pairs);
    }
    pair(spare, derived::get, unfilled, TargetColumn::name, pairs);
    pair(
        spare,
        field -> FieldNames.loose(fields.get(field)),
        unfilled,
        column -> FieldNames.loose(column.name()),
        pairs);
    pairs.values().removeIf(TargetColumn::generated);
    unfilled.removeIf(column -> column.generated() || column.hasDefault());
    List<String> strangers = spare.stream().map(fields::get).toList();
    if (pairs.isEmpty() && !strangers.isEmpty()) {
      throw mismatch(
          "no column matches " + Excerpt.of(strangers) + "; the columns are " + names(columns),
          survey);
    }
    if (!survey.isJson() && !strangers.isEmpty()) {
      if (!survey.source().dialect().columns().isEmpty()) {
        throw mismatch(
            "no column matches " + Excerpt.of(strangers) + "; the columns are " + names(columns),
            survey);
      }
      // One may be another name for the other, and then its values would be lost.
      if (!unfilled.isEmpty()) {
        throw mismatch(
            "no column matches "
                + Excerpt.of(strangers)
                + ", and no field matches "
                + names(unfilled),
            survey);
      }
      for (String stranger : strangers) {
        if (pairs.values().stream()
            .anyMatch(
                column -> FieldNames.loose(column.name()).equals(FieldNames.loose(stranger)))) {
          throw mismatch("the header has " + Excerpt.of(stranger) + " twice", survey);
        }
      }
    }
    return pairs;
  }

  /** Moves the fields and columns whose keys are equal into the pairs. */
  private static void pair(
      List<Integer> fields,
      IntFunction<String> fieldKey,
      List<TargetColumn> columns,
      Function<TargetColumn, String> columnKey,
      Map<Integer, TargetColumn> pairs) {
    Map<String, List<TargetColumn>> byKey =
        columns.stream().collect(Collectors.groupingBy(columnKey));
    for (int field : fields) {
      List<TargetColumn> found = byKey.remove(fieldKey.apply(field));
      if (found != null && found.size() == 1) {
        pairs.put(field, found.get(0));
      }
    }
    fields.removeIf(pairs::containsKey);
    columns.removeAll(pairs.values());
  }

  private static String names(List<TargetColumn> columns) {
    return Excerpt.of(columns.stream().map(TargetColumn::name).toList());
  }

  private static SqlException mismatch(String message, Survey survey) {
    return new SqlException(SqlState.UNDEFINED_COLUMN, message)
        .withHint(
            survey.isJson()
                ? "Each record must be an object whose keys name columns."
                : "Use --columns to give the column of each field in turn, and no name for a field to leave out, as in --columns id,,amount.");
  }
}
