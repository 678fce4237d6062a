package sluice.values.compile;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import sluice.values.function.Coercions;
import sluice.values.function.ValueOrder;
import sluice.values.function.compare.Comparisons;
import sluice.values.plan.Expr;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Writes the constructs that skip operands or treat NULL in a way of their own. */
final class SpecialGenerator {
  /** Longer lists of operands are nested, so that they can be spread over methods. */
  private static final int WIDEST = 8;

  private final KernelSource source;
  private final ExpressionGenerator expressions;

  SpecialGenerator(KernelSource source, ExpressionGenerator expressions) {
    this.source = source;
    this.expressions = expressions;
  }

  Code generate(Expr.Special special, Representation wanted) {
    List<Expr> operands = special.operands();
    SqlType type = special.type();
    Representation form = type.isLong() ? Representation.of(type) : wanted;
    return switch (special.form()) {
      case AND -> logical(regrouped(special), false);
      case OR -> logical(regrouped(special), true);
      case NOT -> {
        Code operand = expressions.generate(operands.get(0), Representation.BOOLEAN);
        yield operand.withValue("(!" + operand.value() + ")", Representation.BOOLEAN);
      }
      case IS_NULL -> {
        Code operand =
            expressions.generate(operands.get(0), Representation.of(operands.get(0).type()));
        yield new Code(operand.statements(), Code.NEVER, operand.isNull(), Representation.BOOLEAN);
      }
      case NOT_DISTINCT -> notDistinct(operands.get(0), operands.get(1));
      case CASE -> choice(special, form);
      case COALESCE -> coalesce(regrouped(special), type, form);
      case GREATEST -> extreme(regrouped(special), type, ">");
      case LEAST -> extreme(regrouped(special), type, "<");
      case ARRAY -> expressions.list(operands);
    };
  }

  /** One operand with the deciding value settles the result; otherwise a NULL makes it NULL. */
  private Code logical(List<Expr> operands, boolean deciding) {
    String isNull = source.name("isNull");
    String value = source.name("value");
    String label = source.name("decided");
    StringBuilder java =
        new StringBuilder(
            "boolean "
                + isNull
                + " = false;\nboolean "
                + value
                + " = "
                + !deciding
                + ";\n"
                + label
                + ": {\n");
    for (Expr operand : operands) {
      Code code = expressions.generate(operand, Representation.BOOLEAN);
      java.append(code.statements())
          .append(
              "if ("
                  + code.isNull()
                  + ") "
                  + isNull
                  + " = true;\nelse if ("
                  + (deciding ? "" : "!")
                  + code.value()
                  + ") { "
                  + isNull
                  + " = false; "
                  + value
                  + " = "
                  + deciding
                  + "; break "
                  + label
                  + "; }\n");
    }
    return new Code(java + "}\n", isNull, value, Representation.BOOLEAN);
  }

  private Code choice(Expr.Special special, Representation form) {
    List<Expr> operands = special.operands();
    int pairs = operands.size() / 2;
    if (pairs > WIDEST) {
      return choice(nested(special), form);
    }
    Code result = source.variable(form);
    StringBuilder java = new StringBuilder(result.statements());
    for (int i = 0; i < pairs; i++) {
      Code condition = expressions.generate(operands.get(2 * i), Representation.BOOLEAN);
      java.append(condition.statements()).append("if " + condition.is(true) + " {\n");
      java.append(branch(operands.get(2 * i + 1), special.type(), form).storeIn(result))
          .append("} else {\n");
    }
    java.append(branch(operands.get(2 * pairs), special.type(), form).storeIn(result));
    return result.after(java + "}\n".repeat(pairs));
  }

  /** A CASE whose later branches are a CASE of their own, in its ELSE. */
  private static Expr.Special nested(Expr.Special special) {
    List<Expr> operands = special.operands();
    List<Expr> first = new ArrayList<>(operands.subList(0, 2 * WIDEST));
    first.add(special.withOperands(List.copyOf(operands.subList(2 * WIDEST, operands.size()))));
    return new Expr.Special(Expr.Form.CASE, first, special.type());
  }

  private Code coalesce(List<Expr> operands, SqlType type, Representation form) {
    Code result = source.variable(form);
    StringBuilder java = new StringBuilder(result.statements());
    for (Expr operand : operands) {
      java.append("if (" + result.isNull() + ") {\n")
          .append(branch(operand, type, form).storeIn(result))
          .append("}\n");
    }
    return result.after(java.toString());
  }

  private Code extreme(List<Expr> operands, SqlType type, String beats) {
    Representation form = ordered(type);
    Code result = source.variable(form);
    StringBuilder java = new StringBuilder(result.statements());
    for (Expr operand : operands) {
      Code code = branch(operand, type, form);
      java.append(code.statements())
          .append(
              "if (!"
                  + code.isNull()
                  + " && ("
                  + result.isNull()
                  + " || "
                  + compare(code, result, type)
                  + " "
                  + beats
                  + " 0)) {\n");
      java.append(code.after("").storeIn(result)).append("}\n");
    }
    return result.after(java.toString());
  }

  private Code notDistinct(Expr first, Expr second) {
    SqlType type =
        first.type().equals(second.type())
            ? first.type()
            : Coercions.commonType(List.of(first.type(), second.type()), "IS DISTINCT FROM");
    Code left = branch(first, type, ordered(type));
    Code right = branch(second, type, ordered(type));
    String value = source.name("value");
    String test =
        left.isNull()
            + " || "
            + right.isNull()
            + " ? "
            + left.isNull()
            + " && "
            + right.isNull()
            + " : "
            + compare(left, right, type)
            + " == 0";
    return new Code(
        left.statements() + right.statements() + "boolean " + value + " = " + test + ";\n",
        Code.NEVER,
        value,
        Representation.BOOLEAN);
  }

  private static Representation ordered(SqlType type) {
    return type.isLong() || type.kind() == Kind.TEXT || type.kind() == Kind.VARCHAR
        ? Representation.of(type)
        : Representation.OBJECT;
  }

  private String compare(Code left, Code right, SqlType type) {
    String function =
        switch (left.representation()) {
          case BOOLEAN -> "Boolean.compare";
          case LONG -> "Long.compare";
          case DOUBLE -> Types.class.getName() + ".compareFloats";
          case SLICE -> Comparisons.class.getName() + ".bytes";
          case OBJECT -> source.constant(ValueOrder.of(type), Comparator.class) + ".compare";
        };
    return function + "(" + left.value() + ", " + right.value() + ")";
  }

  /**
   * An operand may have modifiers that the result lacks, and with them another form in a column.
   */
  private Code branch(Expr operand, SqlType type, Representation form) {
    return expressions.generate(
        operand.type().equals(type) ? operand : new Expr.Cast(operand, type, false), form);
  }

  /** The operands of an associative construct, as a balanced tree. */
  private static List<Expr> regrouped(Expr.Special special) {
    List<Expr> operands = special.operands();
    if (operands.size() <= WIDEST) {
      return operands;
    }
    int size = (operands.size() + WIDEST - 1) / WIDEST;
    List<Expr> groups = new ArrayList<>();
    for (int from = 0; from < operands.size(); from += size) {
      groups.add(
          special.withOperands(operands.subList(from, Math.min(from + size, operands.size()))));
    }
    return groups;
  }
}
