package sluice.values.plan;

import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** Builds, inspects and rewrites expressions. */
public final class Exprs {
  private Exprs() {}

  public static Expr column(List<Field> fields, int index) {
    return new Expr.ColumnRef(index, fields.get(index).type());
  }

  /** A reference to every field, in order. */
  public static List<Expr> columns(List<Field> fields) {
    return IntStream.range(0, fields.size()).mapToObj(i -> column(fields, i)).toList();
  }

  public static List<SqlType> types(List<Expr> expressions) {
    return expressions.stream().map(Expr::type).toList();
  }

  /** The terms joined by {@code AND}; true if there are none. */
  public static Expr and(List<Expr> terms) {
    return switch (terms.size()) {
      case 0 -> Expr.TRUE;
      case 1 -> terms.get(0);
      default -> new Expr.Special(Expr.Form.AND, List.copyOf(terms), SqlType.BOOLEAN);
    };
  }

  /** The top-level {@code AND} terms, in written order. */
  public static List<Expr> conjuncts(Expr condition) {
    if (is(condition, Expr.Form.AND)) {
      return condition.operands().stream().flatMap(term -> conjuncts(term).stream()).toList();
    }
    return condition.equals(Expr.TRUE) ? List.of() : List.of(condition);
  }

  public static boolean is(Expr expression, Expr.Form form) {
    return expression instanceof Expr.Special special && special.form() == form;
  }

  /** Whether the expression calls the function or operator of this name. */
  public static boolean calls(Expr expression, String name) {
    return expression instanceof Expr.Call call && call.name().equals(name);
  }

  /** Whether the expression, or any part of it outside a subquery's plan, passes the test. */
  public static boolean contains(Expr expression, Predicate<Expr> test) {
    return test.test(expression) || expression.operands().stream().anyMatch(e -> contains(e, test));
  }

  /** The input columns that the expressions read. */
  public static BitSet usedColumns(List<Expr> expressions) {
    BitSet used = new BitSet();
    for (Expr expression : expressions) {
      if (expression instanceof Expr.ColumnRef column) {
        used.set(column.index());
      }
      used.or(usedColumns(expression.operands()));
    }
    return used;
  }

  /** Whether every column that the expression reads is in the range. */
  public static boolean within(Expr expression, int from, int to) {
    return !contains(
        expression, e -> e instanceof Expr.ColumnRef c && (c.index() < from || c.index() >= to));
  }

  /** Applies a rule to every part, innermost first. */
  public static Expr rewrite(Expr expression, UnaryOperator<Expr> rule) {
    List<Expr> operands = expression.operands();
    return rule.apply(
        operands.isEmpty()
            ? expression
            : expression.withOperands(operands.stream().map(e -> rewrite(e, rule)).toList()));
  }

  /** Replaces column {@code i} with {@code definitions.get(i)}. */
  public static Expr substitute(Expr expression, List<Expr> definitions) {
    return rewrite(expression, e -> e instanceof Expr.ColumnRef c ? definitions.get(c.index()) : e);
  }

  public static Expr renumber(Expr expression, IntUnaryOperator index) {
    return rewrite(
        expression,
        e ->
            e instanceof Expr.ColumnRef c
                ? new Expr.ColumnRef(index.applyAsInt(c.index()), c.type())
                : e);
  }

  public static Expr shift(Expr expression, int by) {
    return renumber(expression, index -> index + by);
  }
}
