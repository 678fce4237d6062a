package sluice.values.expression;

import java.util.List;
import java.util.stream.Collectors;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Kind;
import sluice.values.type.Types;

/** Writes expressions much as SQL does, for people to read. */
public final class ExprText {
  private final List<String> columnNames;

  private ExprText(List<String> columnNames) {
    this.columnNames = columnNames;
  }

  public static String of(Expr expression, List<String> columnNames) {
    return new ExprText(columnNames).text(expression);
  }

  private String text(Expr expression) {
    if (expression instanceof Expr.ColumnRef column) {
      return column.index() < columnNames.size()
          ? columnNames.get(column.index())
          : "#" + (column.index() + 1);
    }
    if (expression instanceof Expr.Constant constant) {
      return literal(constant);
    }
    if (expression instanceof Expr.Parameter parameter) {
      return parameter.slot() < 0 ? "$outer" + -parameter.slot() : "$" + (parameter.slot() + 1);
    }
    if (expression instanceof Expr.Call call) {
      return call(call);
    }
    if (expression instanceof Expr.Cast cast) {
      return cast.explicit() ? operand(cast.operand()) + "::" + cast.type() : text(cast.operand());
    }
    if (expression instanceof Expr.JavaCall call) {
      return call.function().name() + "(" + list(call.operands()) + ")";
    }
    if (expression instanceof Expr.Special special) {
      return special(special);
    }
    if (expression instanceof Expr.Quantified test) {
      String symbol = test.signature().substring(0, test.signature().indexOf('('));
      return operand(test.value())
          + " "
          + spelling(symbol)
          + (test.all() ? " ALL (" : " ANY (")
          + text(test.array())
          + ")";
    }
    Expr.Subquery.Use use = ((Expr.Subquery) expression).use();
    return (use == Expr.Subquery.Use.SCALAR ? "" : use + " ") + "(subquery)";
  }

  private String call(Expr.Call call) {
    List<Expr> operands = call.operands();
    if (!isOperator(call)) {
      return call.name() + "(" + list(operands) + ")";
    }
    return operands.size() == 1
        ? call.name() + operand(operands.get(0))
        : joined(operands, spelling(call.name()));
  }

  private String special(Expr.Special special) {
    List<Expr> operands = special.operands();
    return switch (special.form()) {
      case AND, OR ->
          operands.stream()
              .map(term -> Exprs.is(term, Expr.Form.OR) ? operand(term) : text(term))
              .collect(Collectors.joining(" " + special.form() + " "));
      case NOT ->
          Exprs.is(operands.get(0), Expr.Form.IS_NULL)
              ? operand(operands.get(0).operands().get(0)) + " IS NOT NULL"
              : "NOT " + operand(operands.get(0));
      case IS_NULL -> operand(operands.get(0)) + " IS NULL";
      case NOT_DISTINCT -> joined(operands, "IS NOT DISTINCT FROM");
      case CASE -> {
        StringBuilder out = new StringBuilder("CASE");
        for (int i = 0; i + 1 < operands.size(); i += 2) {
          out.append(" WHEN ")
              .append(text(operands.get(i)))
              .append(" THEN ")
              .append(text(operands.get(i + 1)));
        }
        yield out + " ELSE " + text(operands.get(operands.size() - 1)) + " END";
      }
      case COALESCE, GREATEST, LEAST -> special.form() + "(" + list(operands) + ")";
      case ARRAY -> "ARRAY[" + list(operands) + "]";
    };
  }

  private String joined(List<Expr> operands, String symbol) {
    return operand(operands.get(0)) + " " + symbol + " " + operand(operands.get(1));
  }

  private String list(List<Expr> operands) {
    return operands.stream().map(this::text).collect(Collectors.joining(", "));
  }

  private String operand(Expr expression) {
    if (expression instanceof Expr.Cast cast && !cast.explicit()) {
      return operand(cast.operand());
    }
    boolean loose =
        expression instanceof Expr.Quantified
            || (expression instanceof Expr.Call call && isOperator(call))
            || (expression instanceof Expr.Special special
                && special.form().compareTo(Expr.Form.NOT_DISTINCT) <= 0);
    return loose ? "(" + text(expression) + ")" : text(expression);
  }

  private static boolean isOperator(Expr.Call call) {
    return !Character.isJavaIdentifierStart(call.name().charAt(0));
  }

  private static String spelling(String symbol) {
    return switch (symbol) {
      case "~~" -> "LIKE";
      case "!~~" -> "NOT LIKE";
      case "~~*" -> "ILIKE";
      case "!~~*" -> "NOT ILIKE";
      default -> symbol;
    };
  }

  private static String literal(Expr.Constant constant) {
    String text = constant.text();
    Kind kind = constant.type().kind();
    if (text == null) {
      return "NULL";
    }
    if (kind == Kind.BOOLEAN) {
      return text.equals("t") ? "true" : "false";
    }
    boolean bare = Types.isNumber(kind) && Character.isDigit(text.charAt(text.length() - 1));
    return bare ? text : "'" + text.replace("'", "''") + "'";
  }
}
