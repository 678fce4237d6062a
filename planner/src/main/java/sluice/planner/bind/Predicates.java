package sluice.planner.bind;

import static sluice.parser.syntax.Nodes.syntax;
import static sluice.planner.bind.Errors.error;
import static sluice.planner.bind.Errors.unsupported;
import static sluice.values.error.SqlState.SYNTAX_ERROR;
import static sluice.values.error.SqlState.WRONG_OBJECT_TYPE;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;
import sluice.parser.syntax.Term;
import sluice.values.Lists;
import sluice.values.error.SqlException;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Overload;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * Binds infix operators, logic and tests. A row such as {@code (a, b)} is compared column by
 * column.
 */
final class Predicates {
  private static final Set<String> ORDERINGS = Set.of("<", "<=", ">", ">=");

  private final Scope scope;
  private final ExpressionBinder expressions;
  private final Conversions conversions;

  Predicates(Scope scope) {
    this.scope = scope;
    expressions = scope.expressions();
    conversions = scope.conversions();
  }

  Expr bind(Term term, int position) {
    if (term instanceof Term.Operator call) {
      return infix(call.symbol(), call.operands().get(0), call.operands().get(1), position);
    }
    if (term instanceof Term.Logic logic) {
      List<Expr> operands = new ArrayList<>();
      for (SqlNode operand : logic.operands()) {
        operands.add(expressions.condition(operand, logic.connective().name()));
      }
      return new Expr.Special(
          Expr.Form.valueOf(logic.connective().name()), List.copyOf(operands), SqlType.BOOLEAN);
    }
    if (term instanceof Term.Test test) {
      return test(test);
    }
    if (term instanceof Term.NotDistinct test) {
      return notDistinct(test, position);
    }
    if (term instanceof Term.Between between) {
      Expr ascending = between(between.value(), between.low(), between.high(), position);
      return between.symmetric()
          ? Forms.or(
              List.of(ascending, between(between.value(), between.high(), between.low(), position)))
          : ascending;
    }
    if (term instanceof Term.In in) {
      return in(in, position);
    }
    if (term instanceof Term.Overlaps overlaps) {
      return overlaps(overlaps, position);
    }
    return quantified((Term.Quantified) term, position);
  }

  /** The columns of a row, or a single value as a row of one. */
  List<Operand> row(SqlNode node) {
    return syntax(node) instanceof Term.Row row
        ? expressions.operands(row.elements())
        : List.of(expressions.operand(node));
  }

  private Expr infix(String symbol, SqlNode left, SqlNode right, int position) {
    if (!(syntax(left) instanceof Term.Row)) {
      return expressions.operator(symbol, expressions.operands(List.of(left, right)), position);
    }
    if (syntax(right) instanceof Term.Subquery query && query.use() == Term.Use.SCALAR) {
      return new Subqueries(scope).compared(symbol, row(left), query.query(), position);
    }
    return compare(symbol, row(left), row(right), position);
  }

  Expr compare(String symbol, List<Operand> left, List<Operand> right, int position) {
    List<Expr> pairs = pairwise(symbol, left, right, position);
    if (pairs.size() == 1 || symbol.equals("=")) {
      return Exprs.and(pairs);
    }
    if (symbol.equals("<>")) {
      return Forms.or(pairs);
    }
    if (!ORDERINGS.contains(symbol)) {
      throw unsupported(
          position, "operator " + symbol + " on rows", "Rows take =, <>, <, <=, > and >=.");
    }
    List<Expr> strict = pairwise(symbol.substring(0, 1), left, right, position);
    List<Expr> equal = pairwise("=", left, right, position);
    // The first pair that is not equal decides, and gives NULL if it holds one.
    List<Expr> branches = new ArrayList<>();
    for (int i = 0; i < pairs.size() - 1; i++) {
      branches.addAll(
          List.of(
              Forms.not(Forms.test(Expr.Form.COALESCE, equal.get(i), Expr.FALSE)), strict.get(i)));
    }
    branches.add(pairs.get(pairs.size() - 1));
    return new Expr.Special(Expr.Form.CASE, List.copyOf(branches), SqlType.BOOLEAN);
  }

  private List<Expr> pairwise(
      String symbol, List<Operand> left, List<Operand> right, int position) {
    requireSameWidth(left, right, position);
    return IntStream.range(0, left.size())
        .mapToObj(
            i -> {
              Expr pair =
                  expressions.operator(symbol, List.of(left.get(i), right.get(i)), position);
              requireBoolean(pair.type(), symbol, position);
              return pair;
            })
        .toList();
  }

  private static void requireSameWidth(List<Operand> left, List<Operand> right, int position) {
    if (left.size() != right.size()) {
      throw error(SYNTAX_ERROR, position, "unequal number of entries in row expressions");
    }
    if (left.isEmpty()) {
      throw unsupported(position, "comparing rows without columns", "Give the rows a column.");
    }
  }

  private static void requireBoolean(SqlType type, String symbol, int position) {
    if (type.kind() != Kind.BOOLEAN) {
      throw error(
          WRONG_OBJECT_TYPE, position, "operator %s must yield boolean here, not %s", symbol, type);
    }
  }

  private Expr between(SqlNode value, SqlNode low, SqlNode high, int position) {
    return Exprs.and(
        List.of(infix(">=", value, low, position), infix("<=", value, high, position)));
  }

  private Expr test(Term.Test test) {
    if (test.truth() == Term.Truth.NULL) {
      List<Names.Entry> whole =
          test.operand() instanceof SqlIdentifier name
              ? new ColumnLookup(scope).wholeRow(name)
              : null;
      List<Expr> values =
          whole != null
              ? whole.stream().map(Names.Entry::value).toList()
              : row(test.operand()).stream().map(this::ofAnyType).toList();
      return Exprs.and(
          values.stream()
              .map(value -> test.negated() ? Forms.not(Forms.isNull(value)) : Forms.isNull(value))
              .toList());
    }
    Expr operand =
        expressions.condition(test.operand(), (test.negated() ? "IS NOT " : "IS ") + test.truth());
    Expr holds =
        test.truth() == Term.Truth.UNKNOWN
            ? Forms.isNull(operand)
            : Forms.test(
                Expr.Form.NOT_DISTINCT,
                operand,
                test.truth() == Term.Truth.TRUE ? Expr.TRUE : Expr.FALSE);
    return test.negated() ? Forms.not(holds) : holds;
  }

  private Expr ofAnyType(Operand operand) {
    if (operand.isUnknown() && operand.value() instanceof Expr.Parameter parameter) {
      scope.binding().parameters.leaveUndecided(parameter.slot());
      return parameter;
    }
    return conversions.settled(operand);
  }

  private Expr notDistinct(Term.NotDistinct test, int position) {
    List<Expr> terms = new ArrayList<>();
    List<Operand> left = row(test.left());
    List<Operand> right = row(test.right());
    requireSameWidth(left, right, position);
    for (int i = 0; i < left.size(); i++) {
      if (right.get(i).value().equals(Conversions.nullOf(SqlType.UNKNOWN))) {
        terms.add(Forms.isNull(ofAnyType(left.get(i))));
        continue;
      }
      List<Operand> sides =
          expressions
              .operator("=", List.of(left.get(i), right.get(i)), position)
              .operands()
              .stream()
              .map(side -> new Operand(side, position))
              .toList();
      terms.add(
          new Expr.Special(
              Expr.Form.NOT_DISTINCT,
              conversions.toCommonType(sides, "IS DISTINCT FROM"),
              SqlType.BOOLEAN));
    }
    return Exprs.and(terms);
  }

  /**
   * A list of values that read no column and share a type is one array, and any other a run of OR.
   */
  private Expr in(Term.In in, int position) {
    List<List<Operand>> list = in.list().stream().map(this::row).toList();
    List<Operand> value = row(in.value());
    if (list.size() > 1
        && value.size() == 1
        && list.stream()
            .allMatch(item -> item.size() == 1 && !Forms.readsColumn(item.get(0).value()))) {
      List<Operand> items = list.stream().map(item -> item.get(0)).toList();
      SqlType common = sharedType(Lists.concat(value, items));
      if (common != null) {
        Overload equality = comparison("=", value.get(0), common, position);
        SqlType element = equality.parameters().get(1);
        List<Expr> elements = items.stream().map(item -> conversions.to(item, element)).toList();
        return new Expr.Quantified(
            equality.signature(),
            false,
            conversions.to(value.get(0), equality.parameters().get(0)),
            new Expr.Special(Expr.Form.ARRAY, elements, SqlType.arrayOf(element)));
      }
    }
    return Forms.or(
        IntStream.range(0, list.size())
            .mapToObj(i -> compare("=", i == 0 ? value : row(in.value()), list.get(i), position))
            .toList());
  }

  private static @Nullable SqlType sharedType(List<Operand> operands) {
    try {
      SqlType common = Conversions.commonType(operands, "IN").unlimited();
      return common.kind() == Kind.ARRAY ? null : common;
    } catch (SqlException e) {
      // Each pair may still have an operator, or else gives a clearer error.
      return null;
    }
  }

  /** The operator that compares a value with each element of an array. */
  static Overload comparison(String symbol, Operand value, SqlType element, int position) {
    Overload overload =
        Errors.at(position, () -> Functions.operator(symbol, List.of(value.type(), element)));
    requireBoolean(overload.result(), symbol, position);
    return overload;
  }

  private Expr quantified(Term.Quantified quantified, int position) {
    Operand value = expressions.operand(quantified.value());
    Operand array = expressions.operand(quantified.array());
    SqlType element = array.isUnknown() ? SqlType.UNKNOWN : array.type().element();
    if (element == null) {
      throw error(WRONG_OBJECT_TYPE, position, "op ANY/ALL (array) requires array on right side");
    }
    Overload overload = comparison(quantified.symbol(), value, element, position);
    return new Expr.Quantified(
        overload.signature(),
        quantified.all(),
        conversions.to(value, overload.parameters().get(0)),
        conversions.to(array, ExpressionBinder.arrayOf(overload.parameters().get(1), position)));
  }

  /** Two periods overlap if they start together, or if the later starts before the earlier ends. */
  private Expr overlaps(Term.Overlaps overlaps, int position) {
    List<Operand> first = period(overlaps.left(), position);
    List<Operand> second = period(overlaps.right(), position);
    return Forms.or(
        List.of(
            expressions.operator("=", List.of(first.get(0), second.get(0)), position),
            startsWithin(first, second, position),
            startsWithin(second, first, position)));
  }

  private Expr startsWithin(List<Operand> later, List<Operand> earlier, int position) {
    return Exprs.and(
        List.of(
            expressions.operator(">", List.of(later.get(0), earlier.get(0)), position),
            expressions.operator("<", List.of(later.get(0), earlier.get(1)), position)));
  }

  /** The start and the end, in order. If one is NULL, the other is the start. */
  private List<Operand> period(SqlNode node, int position) {
    List<Operand> written = row(node);
    if (written.size() != 2) {
      throw error(SYNTAX_ERROR, node, "wrong number of parameters in OVERLAPS expression");
    }
    Operand end =
        written.get(1).type().kind() == Kind.INTERVAL
            ? new Operand(expressions.operator("+", written, position), position)
            : written.get(1);
    List<Expr> edges = conversions.toCommonType(List.of(written.get(0), end), "OVERLAPS");
    SqlType type = edges.get(0).type();
    Expr open = Forms.or(edges.stream().map(Forms::isNull).toList());
    return List.of(
        new Operand(new Expr.Special(Expr.Form.LEAST, edges, type), position),
        new Operand(
            Forms.choice(
                open, Conversions.nullOf(type), new Expr.Special(Expr.Form.GREATEST, edges, type)),
            position));
  }
}
