package sluice.loader.plan;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import sluice.loader.read.FieldNames;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Everything that was decided from the values. Equal plans load the same rows.
 *
 * @param columns those of the target, as it is or as it is to be made
 * @param readings for each file, the reading of each field that is loaded, by the field's index
 */
public record LoadPlan(List<TargetColumn> columns, List<Map<Integer, Reading>> readings) {
  /** The existing columns are none if the target has yet to be made. */
  public static LoadPlan of(List<Survey> surveys, List<TargetColumn> existing) {
    List<TargetColumn> columns = existing.isEmpty() ? infer(surveys) : existing;
    Map<Survey, Map<Integer, TargetColumn>> pairs = new LinkedHashMap<>();
    Map<TargetColumn, Set<String>> currencies = new HashMap<>();
    for (Survey survey : surveys) {
      inFile(
          survey,
          () ->
              pairs.put(
                  survey,
                  existing.isEmpty()
                      ? derivedPairs(survey, columns)
                      : Matching.of(survey, columns)));
      requireNonNull(pairs.get(survey))
          .forEach(
              (field, column) ->
                  currencies
                      .computeIfAbsent(column, key -> new HashSet<>())
                      .addAll(survey.currencies(field)));
    }
    List<Map<Integer, Reading>> readings = new ArrayList<>();
    for (Survey survey : surveys) {
      Map<Integer, Reading> ofFile = new TreeMap<>();
      inFile(
          survey,
          () ->
              requireNonNull(pairs.get(survey))
                  .forEach(
                      (field, column) ->
                          ofFile.put(
                              field,
                              survey.reading(
                                  field,
                                  column,
                                  requireNonNull(currencies.get(column)).size() > 1))));
      readings.add(ofFile);
    }
    return new LoadPlan(columns, readings);
  }

  /** The fields of all the files, each with a type that holds all its values. */
  private static List<TargetColumn> infer(List<Survey> surveys) {
    Set<String> names = new LinkedHashSet<>();
    Map<String, ColumnType> types = new HashMap<>();
    Map<String, Set<String>> currencies = new HashMap<>();
    for (Survey survey : surveys) {
      derivedNames(survey, names)
          .forEach(
              (field, name) -> {
                names.add(name);
                Set<String> signs = currencies.computeIfAbsent(name, key -> new HashSet<>());
                signs.addAll(survey.currencies(field));
                ColumnType type = signs.size() > 1 ? ColumnType.TEXT : survey.type(field);
                if (type != null) {
                  types.merge(name, type, ColumnType::widen);
                }
              });
    }
    Set<String> fractional = new HashSet<>();
    for (Survey survey : surveys) {
      inFile(
          survey,
          () ->
              derivedNames(survey, names)
                  .forEach(
                      (field, name) -> {
                        if (types.get(name) == ColumnType.NUMERIC && !survey.isWhole(field)) {
                          fractional.add(name);
                        }
                      }));
    }
    if (names.isEmpty()) {
      SqlException empty =
          new SqlException(
              SqlState.BAD_COPY_FILE_FORMAT, "there are no fields from which to make a stream");
      surveys.stream()
          .map(Survey::firstFault)
          .filter(Objects::nonNull)
          .findFirst()
          .ifPresent(empty::withDetail);
      throw empty;
    }
    types.replaceAll(
        (name, type) ->
            type == ColumnType.NUMERIC && !fractional.contains(name) ? ColumnType.BIGINT : type);
    return names.stream()
        .map(
            name -> new TargetColumn(name, types.getOrDefault(name, ColumnType.TEXT), false, false))
        .toList();
  }

  private static Map<Integer, TargetColumn> derivedPairs(
      Survey survey, List<TargetColumn> columns) {
    Map<String, TargetColumn> byName =
        columns.stream().collect(Collectors.toMap(TargetColumn::name, column -> column));
    Map<Integer, TargetColumn> pairs = new TreeMap<>();
    derivedNames(survey, byName.keySet())
        .forEach((field, name) -> pairs.put(field, requireNonNull(byName.get(name))));
    return pairs;
  }

  /** Where another file has spaced a name otherwise, its spelling stands. */
  private static Map<Integer, String> derivedNames(Survey survey, Set<String> known) {
    List<String> own = FieldNames.forColumns(survey.fields());
    Map<String, String> spellings = new HashMap<>();
    known.stream()
        .filter(name -> !own.contains(name))
        .forEach(name -> spellings.put(FieldNames.loose(name), name));
    Map<Integer, String> names = new TreeMap<>();
    for (int field = 0; field < own.size(); field++) {
      String name = own.get(field);
      if (!survey.isVoid(field)) {
        names.put(
            field,
            known.contains(name)
                ? name
                : Objects.requireNonNullElse(spellings.remove(FieldNames.loose(name)), name));
      }
    }
    return names;
  }

  private static void inFile(Survey survey, Runnable decision) {
    try {
      decision.run();
    } catch (SqlException unclear) {
      throw unclear.withContext(survey.source().input().name());
    }
  }
}
