package sluice.planner.bind;

import static sluice.planner.bind.Errors.unsupported;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import sluice.values.Lists;
import sluice.values.error.SqlException;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.type.Field;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * A bound query whose bare literals and parameters may still be {@code unknown}, so that a {@code
 * UNION} or an {@code INSERT} around it can type them. Those are all in its topmost projection.
 *
 * @param positions where each column is written
 */
record Query(Plan plan, List<Integer> positions) {
  /** Parts a record's name from its member's in a column's name. No identifier can hold it. */
  private static final char MEMBER = '\0';

  static Query of(Plan plan, int position) {
    return new Query(plan, Collections.nCopies(plan.width(), position));
  }

  /** One row of no columns. */
  static Plan singleRow() {
    return new Plan.Rows(List.of(List.of()), List.of());
  }

  /**
   * There is no record type, so a record in a select list is a column for each member, under such a
   * name.
   */
  static String memberName(String record, String member) {
    return record + MEMBER + member;
  }

  static SqlException recordAsValue(int position) {
    return unsupported(
        position,
        "a function's whole record as a value",
        "Call the function in FROM, or pick a column with (f(...)).name.");
  }

  /** The query, unless it would give a record to something other than a query around it. */
  Query withoutRecords() {
    List<Field> fields = plan.fields();
    for (int i = 0; i < fields.size(); i++) {
      if (fields.get(i).name().indexOf(MEMBER) >= 0) {
        throw recordAsValue(positions.get(i));
      }
    }
    return this;
  }

  /** The columns; an unknown one is the literal or parameter itself. */
  List<Operand> columns() {
    List<Field> fields = plan.fields();
    Plan top = plan instanceof Plan.Limit limit ? limit.input() : plan;
    return IntStream.range(0, fields.size())
        .mapToObj(
            i ->
                new Operand(
                    fields.get(i).type().kind() == Kind.UNKNOWN
                        ? ((Plan.Project) top).values().get(i)
                        : Exprs.column(fields, i),
                    positions.get(i)))
        .toList();
  }

  /** The plan with its unknown columns as the given types, or past those as text. */
  Plan settled(List<SqlType> types, Conversions conversions) {
    if (!Field.types(plan.fields()).contains(SqlType.UNKNOWN)) {
      return plan;
    }
    Plan.Project top = (Plan.Project) (plan instanceof Plan.Limit limit ? limit.input() : plan);
    List<Expr> values =
        IntStream.range(0, top.width())
            .mapToObj(
                i -> {
                  Operand column = new Operand(top.values().get(i), positions.get(i));
                  return column.isUnknown() && i < types.size()
                      ? conversions.to(column, types.get(i))
                      : conversions.settled(column);
                })
            .toList();
    Plan typed = new Plan.Project(top.input(), values, top.names());
    return plan instanceof Plan.Limit ? plan.withInputs(List.of(typed)) : typed;
  }

  /** The plan with columns of types that its own are known to convert to. */
  Plan as(List<SqlType> types, Conversions conversions) {
    Plan typed = settled(types, conversions);
    if (Field.types(typed.fields()).equals(types)) {
      return typed;
    }
    return new Plan.Project(
        typed,
        conversions.to(new Query(typed, positions).columns(), types),
        Field.names(typed.fields()));
  }

  /** The plan with other names for its first columns. */
  static Plan renamed(Plan plan, List<SqlIdentifier> names) {
    if (names.isEmpty()) {
      return plan;
    }
    List<String> all =
        Lists.concat(
            SqlIdentifier.simpleNames(names),
            Field.names(plan.fields()).subList(names.size(), plan.width()));
    return plan instanceof Plan.Project project
        ? new Plan.Project(project.input(), project.values(), all)
        : new Plan.Project(plan, Exprs.columns(plan.fields()), all);
  }

  /** The plan without repeated rows. */
  Plan distinct(Conversions conversions) {
    return new Plan.Aggregate(
        plan,
        columns().stream().map(column -> conversions.comparable(column, "equality")).toList(),
        List.of(),
        Field.names(plan.fields()));
  }
}
