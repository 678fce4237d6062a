package sluice.planner.continuous;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.planner.bind.Namespace;
import sluice.values.Lists;
import sluice.values.expression.Constants;
import sluice.values.plan.AggregateCall;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;
import sluice.values.resolve.Functions;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * Rewrites subqueries as joins, where that keeps their meaning. Any other stays, and is refused
 * later.
 */
final class SubqueryJoins {
  private final Namespace namespace;

  /**
   * A subquery taken apart.
   *
   * @param rows what it reads, without reference to the outer row
   * @param links its conditions on the outer row, over the outer columns and then those of {@code
   *     rows}
   * @param values its select list, over the same
   */
  private record Opened(Plan rows, List<Expr> links, List<Expr> values) {}

  SubqueryJoins(Namespace namespace) {
    this.namespace = namespace;
  }

  Plan apply(Plan original) {
    Plan plan = original.withInputs(original.inputs().stream().map(this::apply).toList());
    if (plan.expressions().stream().noneMatch(SubqueryJoins::hasSubquery)) {
      return plan;
    }
    if (plan instanceof Plan.Filter filter) {
      return rewrite(filter);
    }
    if (plan instanceof Plan.Project project) {
      Scalars scalars = new Scalars(project.input());
      List<Expr> values = project.values().stream().map(scalars::replace).toList();
      return new Plan.Project(scalars.joined, values, project.names());
    }
    return plan;
  }

  private Plan rewrite(Plan.Filter filter) {
    List<Expr> terms = Exprs.conjuncts(filter.condition());
    Plan rows =
        new Plan.Filter(
            filter.input(), Exprs.and(terms.stream().filter(term -> !hasSubquery(term)).toList()));
    List<Expr> others = new ArrayList<>();
    for (Expr term : terms.stream().filter(SubqueryJoins::hasSubquery).toList()) {
      Plan joined = membership(rows, term);
      if (joined == null) {
        others.add(term);
      } else {
        rows = joined;
      }
    }
    Scalars scalars = new Scalars(rows);
    Expr rest = scalars.replace(Exprs.and(others));
    return new Plan.Project(
        new Plan.Filter(scalars.joined, rest),
        Exprs.columns(filter.fields()),
        Field.names(filter.fields()));
  }

  /** A semi or anti join for {@code [NOT] EXISTS} or {@code [NOT] IN}, or null. */
  private @Nullable Plan membership(Plan rows, Expr term) {
    boolean negated = Exprs.is(term, Expr.Form.NOT);
    Expr test = negated ? term.operands().get(0) : term;
    Expr.Quantified any =
        test instanceof Expr.Quantified quantified && !quantified.all() ? quantified : null;
    if (!((any == null ? test : any.array()) instanceof Expr.Subquery subquery)
        || subquery.use() == Expr.Subquery.Use.SCALAR) {
      return null;
    }
    Opened opened = open(subquery, subquery.plan(), rows.width());
    if (opened == null) {
      return null;
    }
    List<Expr> condition = new ArrayList<>(opened.links);
    if (any != null) {
      Expr equal =
          new Expr.Call(
              any.signature(), List.of(any.value(), opened.values.get(0)), SqlType.BOOLEAN);
      // NOT IN turns a row down unless every comparison is false.
      condition.add(
          negated
              ? new Expr.Special(Expr.Form.COALESCE, List.of(equal, Expr.TRUE), SqlType.BOOLEAN)
              : equal);
    }
    return new Plan.Join(
        rows,
        opened.rows,
        negated ? Plan.JoinKind.ANTI : Plan.JoinKind.SEMI,
        Exprs.and(condition),
        false);
  }

  /**
   * Takes apart a plan of a subquery that refers to the outer row only in its top {@code WHERE} and
   * select list; otherwise null.
   */
  private @Nullable Opened open(Expr.Subquery subquery, Plan plan, int outerWidth) {
    Plan below = plan instanceof Plan.Project project ? project.input() : plan;
    List<Expr> values =
        plan instanceof Plan.Project project ? project.values() : Exprs.columns(plan.fields());
    List<Expr> terms =
        below instanceof Plan.Filter filter ? Exprs.conjuncts(filter.condition()) : List.of();
    Plan rows =
        new Plan.Filter(
            below instanceof Plan.Filter filter ? filter.input() : below,
            Exprs.and(terms.stream().filter(term -> !isCorrelated(term, subquery)).toList()));
    List<Expr> inside = new ArrayList<>();
    Plans.walk(rows, node -> inside.addAll(node.expressions()));
    if (inside.stream().anyMatch(expression -> isCorrelated(expression, subquery))) {
      return null;
    }
    UnaryOperator<Expr> outside =
        expression -> withOuterRow(Exprs.shift(expression, outerWidth), subquery);
    return new Opened(
        apply(rows),
        terms.stream().filter(term -> isCorrelated(term, subquery)).map(outside).toList(),
        values.stream().map(outside).toList());
  }

  private static Expr withOuterRow(Expr expression, Expr.Subquery subquery) {
    return Exprs.rewrite(
        expression,
        part ->
            part instanceof Expr.Parameter parameter && subquery.slots().contains(parameter.slot())
                ? subquery.operands().get(subquery.slots().indexOf(parameter.slot()))
                : part);
  }

  private static boolean isCorrelated(Expr expression, Expr.Subquery subquery) {
    return Exprs.contains(
        expression,
        part ->
            part instanceof Expr.Parameter parameter
                && subquery.slots().contains(parameter.slot()));
  }

  private static boolean hasSubquery(Expr expression) {
    return Exprs.contains(expression, Expr.Subquery.class::isInstance);
  }

  /**
   * Joins scalar subqueries that certainly have at most one row to some rows, and replaces them
   * with the joined columns.
   */
  private final class Scalars {
    private Plan joined;

    Scalars(Plan rows) {
      joined = rows;
    }

    Expr replace(Expr expression) {
      return Exprs.rewrite(
          expression,
          part -> {
            if (!(part instanceof Expr.Subquery subquery)
                || subquery.use() != Expr.Subquery.Use.SCALAR) {
              return part;
            }
            Expr value =
                subquery.plan() instanceof Plan.Project project
                        && project.input() instanceof Plan.Aggregate aggregate
                        && aggregate.keys().isEmpty()
                    ? joinAggregate(subquery, project.values().get(0), aggregate)
                    : joinByKey(subquery);
            return value == null ? part : value;
          });
    }

    /**
     * Groups by what the subquery compares with the outer row. A missing group stands for the
     * aggregates of no rows.
     */
    private @Nullable Expr joinAggregate(
        Expr.Subquery subquery, Expr value, Plan.Aggregate aggregate) {
      int width = joined.width();
      Opened opened = open(subquery, aggregate.input(), width);
      if (opened == null
          || aggregate.input() instanceof Plan.Project
          || aggregate.expressions().stream().anyMatch(e -> isCorrelated(e, subquery))) {
        return null;
      }
      List<Expr> keys = new ArrayList<>();
      List<Expr> condition = new ArrayList<>();
      for (Expr link : opened.links) {
        Equality equality = Equality.of(link, width);
        if (equality == null) {
          return null;
        }
        Expr key = equality.right();
        condition.add(
            new Expr.Call(
                Functions.operator("=", List.of(key.type(), key.type())).signature(),
                List.of(equality.left(), new Expr.ColumnRef(width + keys.size(), key.type())),
                SqlType.BOOLEAN));
        keys.add(key);
      }
      List<Expr> results = new ArrayList<>();
      for (AggregateCall call : aggregate.calls()) {
        Expr result = new Expr.ColumnRef(width + keys.size() + results.size(), call.type());
        results.add(
            call.function().equals("count")
                ? new Expr.Special(
                    Expr.Form.COALESCE, List.of(result, Constants.of(call.type(), 0L)), call.type())
                : result);
      }
      List<String> names = Lists.concat(Collections.nCopies(keys.size(), "key"), aggregate.names());
      joined =
          new Plan.Join(
              joined,
              new Plan.Aggregate(opened.rows, keys, aggregate.calls(), names),
              Plan.JoinKind.LEFT,
              Exprs.and(condition),
              false);
      return withOuterRow(Exprs.substitute(value, results), subquery);
    }

    /** A subquery that picks a table's row by its primary key. */
    private @Nullable Expr joinByKey(Expr.Subquery subquery) {
      int width = joined.width();
      Opened opened = open(subquery, subquery.plan(), width);
      Plan from = opened == null ? null : opened.rows;
      while (from instanceof Plan.Filter || from instanceof Plan.Named) {
        from = from.inputs().get(0);
      }
      if (opened == null
          || !(from instanceof Plan.Scan scan)
          || !(opened.values.get(0) instanceof Expr.ColumnRef value)
          || value.index() < width) {
        return null;
      }
      List<Integer> key = namespace.relation(scan.relation()).primaryKey();
      List<Integer> fixed =
          opened.links.stream()
              .map(link -> Equality.of(link, width))
              .filter(Objects::nonNull)
              .map(Equality::rightColumn)
              .filter(column -> column >= 0)
              .map(scan.columns()::get)
              .toList();
      if (key.isEmpty() || !fixed.containsAll(key)) {
        return null;
      }
      joined =
          new Plan.Join(joined, opened.rows, Plan.JoinKind.LEFT, Exprs.and(opened.links), false);
      return value;
    }
  }
}
