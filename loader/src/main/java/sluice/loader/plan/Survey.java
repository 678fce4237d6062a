package sluice.loader.plan;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sluice.connectors.spelling.DateOrder;
import sluice.loader.read.Cell;
import sluice.loader.read.Excerpt;
import sluice.loader.read.FieldNames;
import sluice.loader.read.Layout;
import sluice.loader.read.Row;
import sluice.loader.read.Rows;
import sluice.loader.read.Source;
import sluice.loader.value.DecimalMark;
import sluice.values.error.SqlException;

/** The evidence from one reading of one file. */
public final class Survey {
  private final Source source;
  private final Rows rows;
  private final Conventions conventions;
  private final List<String> typedNames;
  private final List<Evidence> evidence = new ArrayList<>();

  private @Nullable String firstFault;

  /** The columns are those of the target, or none if it has yet to be made. */
  public Survey(Source source, Rows rows, List<TargetColumn> columns, Conventions conventions) {
    this.source = source;
    this.rows = rows;
    this.conventions = conventions;
    typedNames =
        columns.stream()
            .filter(column -> column.type().isNumber() || column.type().isTime())
            .map(column -> FieldNames.loose(column.name()))
            .toList();
  }

  public void see(Row row) {
    SqlException fault = row.fault();
    if (fault != null) {
      if (firstFault == null) {
        firstFault =
            "On line "
                + row.line()
                + " of "
                + source.input().name()
                + ": "
                + fault.getMessage()
                + ".";
      }
      return;
    }
    for (int index = 0; index < row.size(); index++) {
      Cell cell = row.cell(index);
      evidence(cell.field()).see(cell, row.line());
    }
  }

  public Source source() {
    return source;
  }

  List<String> fields() {
    return rows.fields();
  }

  @Nullable String firstFault() {
    return firstFault;
  }

  boolean isJson() {
    return source.layout() instanceof Layout.Json;
  }

  /**
   * Whether a field is to be left out unseen: it has neither a name nor a value, or the user gave
   * it no name.
   */
  boolean isVoid(int field) {
    return fields().get(field).isBlank()
        && (!source.dialect().columns().isEmpty()
            || (evidence(field).kind(conventions) == null && !evidence(field).missing().any()));
  }

  /** The type that a field calls for, or null if it has no values. */
  @Nullable ColumnType type(int field) {
    return evidence(field).kind(conventions);
  }

  /** Whether a field of numbers holds only those of a bigint. */
  boolean isWhole(int field) {
    return evidence(field).numbers().type(mark(field, false)) == ColumnType.BIGINT;
  }

  Set<String> currencies(int field) {
    return evidence(field).numbers().currencies().keySet();
  }

  Reading reading(int field, TargetColumn column, boolean mixesCurrencies) {
    ColumnType type = column.type();
    return new Reading(
        column.name(),
        column.name().equals(fields().get(field)),
        type,
        type.isNumber() ? mark(field, type == ColumnType.BIGINT) : DecimalMark.POINT,
        type.isNumber() && mixesCurrencies,
        type.isTime() ? order(field) : DateOrder.DMY,
        conventions);
  }

  /**
   * Says how the file was read, and what was left out.
   *
   * @param inferred whether the types of the columns came from the files
   */
  public List<String> findings(Map<Integer, Reading> readings, boolean inferred) {
    Map<String, List<String>> fieldsByRemark = new LinkedHashMap<>();
    for (int field = 0; field < fields().size(); field++) {
      Reading reading = readings.get(field);
      if (reading != null || !isVoid(field)) {
        for (String remark :
            reading == null ? List.of("not loaded") : remarks(evidence(field), reading, inferred)) {
          fieldsByRemark
              .computeIfAbsent(remark, key -> new ArrayList<>())
              .add(reading == null ? Excerpt.of(fields().get(field)) : reading.column());
        }
      }
    }
    List<String> findings = new ArrayList<>(rows.findings());
    fieldsByRemark.forEach(
        (remark, names) -> findings.add(remark + ": " + String.join(", ", names)));
    return findings;
  }

  private List<String> remarks(Evidence seen, Reading reading, boolean inferred) {
    List<String> remarks = new ArrayList<>();
    ColumnType type = reading.type();
    if (type.isNumber() && seen.numbers().needsMention(reading.mark())) {
      remarks.add("numbers like " + (reading.mark() == DecimalMark.POINT ? "1,234.5" : "1.234,5"));
    }
    Set<String> currencies = seen.numbers().currencies().keySet();
    if (type.isNumber() && !currencies.isEmpty() && !reading.mixesCurrencies()) {
      remarks.add("amounts in " + String.join(", ", currencies));
    } else if (inferred
        && type == ColumnType.TEXT
        && seen.kind(conventions) == ColumnType.NUMERIC
        && !currencies.isEmpty()) {
      remarks.add("kept as text because another file has words or another currency");
    }
    if (type.isTime() && seen.dates().dependsOnOrder()) {
      remarks.add("dates with the " + reading.order().description());
    }
    if (type == ColumnType.TIMESTAMP && seen.dates().hasOffsets()) {
      remarks.add("times with an offset changed to " + conventions.zone());
    }
    if (type != ColumnType.TEXT && type != ColumnType.JSONB && seen.missing().any()) {
      remarks.add("NULL for words like " + Excerpt.of(seen.missing().value()));
    }
    if (inferred && type == ColumnType.TEXT && seen.obstacle() != null) {
      remarks.add("kept as text because of " + seen.obstacle());
    }
    return remarks;
  }

  private DecimalMark mark(int field, boolean whole) {
    if (conventions.decimal() != null) {
      return conventions.decimal();
    }
    DecimalMark elsewhere =
        agreed(
            each -> each.kind(conventions) == ColumnType.NUMERIC ? each.numbers().proven() : null);
    char delimiter =
        source.layout() instanceof Layout.Delimited delimited ? delimited.delimiter() : ',';
    return evidence(field).numbers().decide(fields().get(field), elsewhere, delimiter, whole);
  }

  private DateOrder order(int field) {
    if (conventions.dateOrder() != null) {
      return conventions.dateOrder();
    }
    DateOrder elsewhere =
        agreed(each -> each.kind(conventions) == ColumnType.TEXT ? null : each.dates().proven());
    return evidence(field).dates().decide(fields().get(field), elsewhere);
  }

  /** The one answer of all the fields that give any. */
  private <T> @Nullable T agreed(Function<Evidence, @Nullable T> question) {
    List<T> answers = evidence.stream().map(question).filter(Objects::nonNull).distinct().toList();
    return answers.size() == 1 ? answers.get(0) : null;
  }

  private Evidence evidence(int field) {
    while (evidence.size() <= field) {
      // A column may be named for the field with a number behind, or for its place.
      String name = FieldNames.loose(fields().get(evidence.size()));
      evidence.add(
          new Evidence(
              typedNames.stream()
                  .anyMatch(typed -> typed.startsWith(name) || name.startsWith(typed)),
              source.layout()));
    }
    return evidence.get(field);
  }
}
