package sluice.planner.continuous;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Origin;
import sluice.planner.statement.SideClause;
import sluice.values.Lists;
import sluice.values.catalog.SourceColumns;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * The rows that a clause takes.
 *
 * @param fields all the columns that they have where they leave
 * @param own which of those are the row's own, and so go to a side table
 * @param roles what each column is, if a side table can inherit the watermark; otherwise none
 * @param added the columns that a created table gets besides
 * @param timeType the type of {@code _watermark}
 */
record SideRow(
    List<Field> fields,
    List<Integer> own,
    Set<String> qualifiers,
    List<Part.Role> roles,
    List<Dataflow.Added> added,
    SqlType timeType) {

  /** Rows that own all their columns but a stream's hidden offset. */
  static SideRow of(List<Field> fields, Set<String> qualifiers) {
    List<Integer> own =
        IntStream.range(0, fields.size())
            .filter(c -> !fields.get(c).name().equals(Origin.OFFSET))
            .boxed()
            .toList();
    return new SideRow(fields, own, qualifiers, List.of(), List.of(), SqlType.TIMESTAMP);
  }

  SideRow owning(List<Integer> columns) {
    return new SideRow(fields, columns, qualifiers, roles, added, timeType);
  }

  SideRow timed(List<Part.Role> others) {
    return new SideRow(fields, own, qualifiers, others, added, timeType);
  }

  SideRow adding(Dataflow.Added... columns) {
    return new SideRow(fields, own, qualifiers, roles, List.of(columns), timeType);
  }

  SideRow withTimeOf(Draft.Input input) {
    return input.time < 0
        ? this
        : new SideRow(
            fields,
            own,
            qualifiers,
            roles,
            added,
            input.rows.fields().get(input.time).type().unlimited());
  }

  List<Field> ownFields() {
    return own.stream().map(fields::get).toList();
  }

  /** The fields, then those of {@link Dataflow.Added}. */
  List<Field> extended() {
    return Lists.concat(
        fields,
        Arrays.stream(Dataflow.Added.values())
            .map(column -> new Field(column.columnName(), column.type(timeType)))
            .toList());
  }

  /**
   * The columns of {@link #extended} that can be named: the row's own, then any other whose name is
   * free.
   */
  List<Integer> visible(boolean withAdded) {
    List<Field> all = extended();
    List<String> taken = Field.names(ownFields());
    List<Integer> visible = new ArrayList<>(own);
    for (int column = 0; column < (withAdded ? all.size() : fields.size()); column++) {
      String name = all.get(column).name();
      if (!taken.contains(name)
          && (column >= fields.size()
              || (name.equals(Origin.OFFSET) || SourceColumns.includes(name))
                  && Collections.frequency(Field.names(fields), name) == 1)) {
        visible.add(column);
      }
    }
    return visible;
  }

  /** The scope in which to bind over the given columns. */
  SideClause.Row scope(List<Integer> visible) {
    return new SideClause.Row(
        visible.stream().map(extended()::get).toList(), qualifiers, own.size());
  }
}
