package sluice.engine.plain;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import sluice.engine.condition.JoinKeys;
import sluice.values.expression.ExprText;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.OverCall;
import sluice.values.plan.Plan;
import sluice.values.plan.SortKey;
import sluice.values.type.Field;

/** A plan as {@code EXPLAIN} shows it: an operator a line, with its inputs indented below it. */
public final class PlanText {
  private PlanText() {}

  public static List<String> lines(Plan plan) {
    List<String> lines = new ArrayList<>();
    add(plan, "", lines);
    return lines;
  }

  private static void add(Plan plan, String indent, List<String> lines) {
    if (plan instanceof Plan.Named named) {
      add(named.input(), indent, lines);
      return;
    }
    lines.add(indent + describe(plan));
    plan.inputs().forEach(input -> add(input, indent + "  ", lines));
    if (!(plan instanceof Plan.Scan)) {
      plan.expressions().forEach(expression -> addSubqueries(expression, indent + "  ", lines));
    }
  }

  private static void addSubqueries(Expr expression, String indent, List<String> lines) {
    if (expression instanceof Expr.Subquery subquery) {
      lines.add(
          indent
              + (subquery.operands().isEmpty()
                  ? "Subquery, run once"
                  : "Subquery, run for each row"));
      add(subquery.plan(), indent + "  ", lines);
    }
    expression.operands().forEach(operand -> addSubqueries(operand, indent, lines));
  }

  private static String describe(Plan plan) {
    List<String> names =
        plan.inputs().stream().flatMap(input -> input.fields().stream()).map(Field::name).toList();
    if (plan instanceof Plan.Scan scan) {
      List<String> columns = Field.names(scan.fields());
      return "Scan "
          + scan.name()
          + " ("
          + String.join(", ", columns)
          + ")"
          + clause(" bounded by ", scan.bounds(), columns);
    }
    if (plan instanceof Plan.Rows rows) {
      return "Values: " + rows.rows().size() + (rows.rows().size() == 1 ? " row" : " rows");
    }
    if (plan instanceof Plan.Filter filter) {
      return "Filter: " + ExprText.of(filter.condition(), names);
    }
    if (plan instanceof Plan.Project project) {
      return "Project" + clause(": ", project.values(), names);
    }
    if (plan instanceof Plan.Aggregate aggregate) {
      return (aggregate.calls().isEmpty()
              ? "Distinct"
              : "Aggregate: " + calls(aggregate.calls(), names))
          + clause(" by ", aggregate.keys(), names);
    }
    if (plan instanceof Plan.Window window) {
      return "Window: "
          + window.spec().shape()
          + window.spec().inZone()
          + " on "
          + ExprText.of(window.time(), names)
          + clause(" partition by ", window.partition(), names);
    }
    if (plan instanceof Plan.Over over) {
      return "Over: "
          + calls(over.calls().stream().map(OverCall::call).toList(), names)
          + clause(" partition by ", over.partition(), names)
          + order(" order by ", over.order(), names);
    }
    if (plan instanceof Plan.Expand expand) {
      return "Expand" + clause(": ", expand.functions(), names);
    }
    if (plan instanceof Plan.Sort sort) {
      return "Sort" + order(": ", sort.keys(), names);
    }
    if (plan instanceof Plan.Limit limit) {
      return "Limit" + count(": ", limit.count()) + count(" offset ", limit.offset());
    }
    if (plan instanceof Plan.SetOperation operation) {
      return (operation.intersect() ? "Intersect" : "Except") + (operation.all() ? " all" : "");
    }
    return plan instanceof Plan.Union ? "Union all" : describeJoin(plan, names);
  }

  private static String describeJoin(Plan plan, List<String> names) {
    if (plan instanceof Plan.Join join) {
      boolean hashed = !JoinKeys.of(join.condition(), join.left().width()).left().isEmpty();
      return (hashed ? "Hash " : "Nested loop ")
          + join.kind().name().toLowerCase(Locale.ROOT)
          + " join"
          + clause(" on ", Exprs.conjuncts(join.condition()), names);
    }
    if (plan instanceof Plan.AsOfJoin join) {
      return "As-of "
          + (join.outer() ? "left" : "inner")
          + " join matching "
          + ExprText.of(join.match(), names)
          + clause(" on ", Exprs.conjuncts(join.condition()), names);
    }
    Plan.Lateral lateral = (Plan.Lateral) plan;
    return "Lateral "
        + (lateral.outer() ? "left" : "inner")
        + " join"
        + clause(" with ", lateral.operands(), names);
  }

  private static String calls(List<AggregateCall> calls, List<String> names) {
    return calls.stream().map(call -> call(call, names)).collect(Collectors.joining(", "));
  }

  private static String call(AggregateCall call, List<String> names) {
    String arguments =
        call.arguments().isEmpty() && call.function().equals("count")
            ? "*"
            : clause("", call.arguments(), names);
    String filter =
        call.filter().equals(Expr.TRUE)
            ? ""
            : " FILTER (WHERE " + ExprText.of(call.filter(), names) + ")";
    return call.function()
        + (call.distinct() ? "(DISTINCT " : "(")
        + arguments
        + order(" ORDER BY ", call.order(), names)
        + ")"
        + filter;
  }

  private static String order(String lead, List<SortKey> keys, List<String> names) {
    StringJoiner text = new StringJoiner(", ", lead, "").setEmptyValue("");
    for (SortKey key : keys) {
      String nulls = key.nullsFirst() ? " NULLS FIRST" : " NULLS LAST";
      text.add(
          ExprText.of(key.value(), names)
              + (key.descending() ? " DESC" : "")
              + (key.nullsFirst() == key.descending() ? "" : nulls));
    }
    return text.toString();
  }

  private static String count(String lead, Expr count) {
    return count instanceof Expr.Constant constant && constant.text() == null
        ? ""
        : lead + ExprText.of(count, List.of());
  }

  private static String clause(String lead, List<Expr> values, List<String> names) {
    return values.isEmpty()
        ? ""
        : values.stream()
            .map(value -> ExprText.of(value, names))
            .collect(Collectors.joining(", ", lead, ""));
  }
}
