package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.SYNTAX_ERROR;

import java.util.List;
import org.apache.calcite.sql.SqlNode;
import sluice.parser.syntax.Term;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.resolve.Overload;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** Binds the queries inside expressions. */
final class Subqueries {
  private final Scope scope;
  private final Conversions conversions;

  Subqueries(Scope scope) {
    this.scope = scope;
    conversions = scope.conversions();
  }

  Expr value(Term.Subquery subquery, int position) {
    Plan plan = plan(subquery.query(), position);
    if (subquery.use() == Term.Use.EXISTS) {
      return exists(plan);
    }
    if (plan.width() != 1) {
      throw error(SYNTAX_ERROR, position, "subquery must return only one column");
    }
    SqlType type = plan.fields().get(0).type();
    return subquery.use() == Term.Use.SCALAR
        ? closed(Expr.Subquery.Use.SCALAR, plan, type)
        : closed(Expr.Subquery.Use.ARRAY, plan, ExpressionBinder.arrayOf(type, position));
  }

  /** Each column of a query's one row, for {@code SET (a, b) = (query)}. */
  List<Operand> columns(SqlNode query, int position) {
    Plan plan = plan(query, position);
    return Exprs.columns(plan.fields()).stream()
        .map(column -> new Operand(scalar(plan, column), position))
        .toList();
  }

  /** A row compared with a query's one row. */
  Expr compared(String symbol, List<Operand> row, SqlNode query, int position) {
    Plan plan = plan(query, position);
    return scalar(plan, comparison(symbol, row, plan, position));
  }

  /** {@code ANY}, {@code ALL} or {@code IN}. In a filter, NULL need not be told from false. */
  Expr quantified(Term.QuantifiedQuery query, int position, boolean filter) {
    List<Operand> row = new Predicates(scope).row(query.value());
    Plan plan = plan(query.query(), position);
    if (row.size() == 1 && plan.width() == 1 && plan.fields().get(0).type().kind() != Kind.ARRAY) {
      Overload overload =
          Predicates.comparison(query.symbol(), row.get(0), plan.fields().get(0).type(), position);
      SqlType element = overload.parameters().get(1);
      Plan elements = Query.of(plan, position).as(List.of(element), conversions);
      return new Expr.Quantified(
          overload.signature(),
          query.all(),
          conversions.to(row.get(0), overload.parameters().get(0)),
          closed(Expr.Subquery.Use.ARRAY, elements, ExpressionBinder.arrayOf(element, position)));
    }
    // An array cannot hold rows, so the query is searched for a row that decides the matter.
    Expr holds = comparison(query.symbol(), row, plan, position);
    Expr decided = exists(new Plan.Filter(plan, query.all() ? Forms.not(holds) : holds));
    if (filter && !query.all()) {
      return decided;
    }
    Expr unknown =
        Forms.choice(
            exists(new Plan.Filter(plan, Forms.isNull(holds))),
            Conversions.nullOf(SqlType.BOOLEAN),
            Expr.FALSE);
    Expr any = Forms.or(List.of(decided, unknown));
    return query.all() ? Forms.not(any) : any;
  }

  /** The comparison of a row of this scope with a row of the plan, over the latter. */
  private Expr comparison(String symbol, List<Operand> row, Plan plan, int position) {
    if (row.size() != plan.width()) {
      throw error(
          SYNTAX_ERROR,
          position,
          "subquery has too %s columns",
          row.size() < plan.width() ? "many" : "few");
    }
    List<Operand> inside =
        row.stream()
            .map(
                operand ->
                    operand.isUnknown()
                        ? operand
                        : new Operand(
                            scope.binding().correlations.export(scope, operand.value()),
                            operand.position()))
            .toList();
    return new Predicates(scope)
        .compare(
            symbol,
            inside,
            Exprs.columns(plan.fields()).stream()
                .map(column -> new Operand(column, position))
                .toList(),
            position);
  }

  private Plan plan(SqlNode query, int position) {
    scope.clause().require(Clause.Allowed.SUBQUERIES, position);
    return QueryBinder.plan(query, scope);
  }

  private Expr exists(Plan plan) {
    return closed(Expr.Subquery.Use.EXISTS, plan, SqlType.BOOLEAN);
  }

  private Expr scalar(Plan plan, Expr value) {
    return closed(
        Expr.Subquery.Use.SCALAR,
        new Plan.Project(plan, List.of(value), List.of(Labels.NONE)),
        value.type());
  }

  private Expr closed(Expr.Subquery.Use use, Plan plan, SqlType type) {
    Correlations.Closure closure = scope.binding().correlations.close(plan, scope);
    return new Expr.Subquery(use, plan, closure.slots(), closure.operands(), type);
  }
}
