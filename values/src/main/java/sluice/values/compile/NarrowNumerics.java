package sluice.values.compile;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.format.NumberText;
import sluice.values.plan.Expr;
import sluice.values.resolve.Functions;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/**
 * Keeps numeric arithmetic and comparisons on scaled longs, where the types of the operands prove
 * that the result fits in one. The scale is the one that Postgres gives, so nothing shows.
 */
final class NarrowNumerics {
  private static final int BIGINT_DIGITS = 19;

  private final KernelSource source;
  private final ExpressionGenerator expressions;

  NarrowNumerics(KernelSource source, ExpressionGenerator expressions) {
    this.source = source;
    this.expressions = expressions;
  }

  /** The digits and scale of an integer or numeric that is sure to fit in a long; else null. */
  static @Nullable SqlType typeOf(Expr expression) {
    SqlType type = expression.type();
    if (type.kind() == Kind.NUMERIC && type.precision() != SqlType.ANY) {
      return type.isLong() ? type : null;
    }
    if (type.kind() != Kind.NUMERIC && !Types.isInteger(type.kind())) {
      return null;
    }
    if (expression instanceof Expr.Constant constant && constant.text() != null) {
      BigDecimal value = NumberText.parseNumeric(constant.text());
      int digits = Math.max(value.precision(), value.scale());
      return digits <= SqlType.LONG_DIGITS ? SqlType.numeric(digits, value.scale()) : null;
    }
    if (type.kind() != Kind.NUMERIC) {
      return SqlType.numeric(
          type.kind() == Kind.SMALLINT ? 5 : type.kind() == Kind.INTEGER ? 10 : BIGINT_DIGITS, 0);
    }
    if (expression instanceof Expr.Cast cast) {
      return typeOf(cast.operand());
    }
    return expression instanceof Expr.Call call ? resultOf(call) : null;
  }

  /** The code for a call, if it can be done on longs. */
  @Nullable Code generate(Expr.Call call) {
    List<Expr> operands = call.operands();
    String comparison =
        call.signature().endsWith("(numeric,numeric)")
            ? Functions.routine(call.signature()).comparison()
            : null;
    boolean narrow =
        comparison == null
            ? call.type().equals(SqlType.NUMERIC) && resultOf(call) != null
            : typeOf(operands.get(0)) != null && typeOf(operands.get(1)) != null;
    if (!narrow) {
      return null;
    }
    Code left = expressions.generate(operands.get(0), Representation.LONG);
    if (operands.size() == 1) {
      return left.withValue(
          (call.name().equals("-") ? "(-" : "Math.abs(") + left.value() + ")", Representation.LONG);
    }
    Code right = expressions.generate(operands.get(1), Representation.LONG);
    int shift = call.name().equals("*") ? 0 : scaleOf(operands.get(1)) - scaleOf(operands.get(0));
    String factor = Numerics.powerOfTen(Math.abs(shift)) + "L";
    String java;
    if (shift == 0) {
      java =
          left.value()
              + " "
              + (comparison == null ? call.name() : comparison)
              + " "
              + right.value();
    } else if (comparison == null) {
      java =
          left.value()
              + (shift > 0 ? " * " + factor : "")
              + " "
              + call.name()
              + " "
              + right.value()
              + (shift < 0 ? " * " + factor : "");
    } else {
      String compare =
          Numerics.class.getName()
              + ".compareScaled("
              + (shift > 0 ? left : right).value()
              + ", "
              + factor
              + ", "
              + (shift > 0 ? right : left).value()
              + ")";
      java = shift > 0 ? compare + " " + comparison + " 0" : "0 " + comparison + " " + compare;
    }
    Code result =
        source.variable(comparison == null ? Representation.LONG : Representation.BOOLEAN);
    Code computed =
        new Code(
            left.statements() + right.statements(),
            "(" + left.isNull() + " || " + right.isNull() + ")",
            java,
            result.representation());
    return result.after(result.statements() + computed.storeIn(result));
  }

  private static @Nullable SqlType resultOf(Expr.Call call) {
    return switch (call.signature()) {
      case "-(numeric)", "abs(numeric)" -> fitting(typeOf(call.operands().get(0)));
      case "+(numeric,numeric)", "-(numeric,numeric)", "*(numeric,numeric)" -> {
        SqlType right = typeOf(call.operands().get(1));
        SqlType left = right == null ? null : typeOf(call.operands().get(0));
        yield left == null || right == null
            ? null
            : fitting(call.name().equals("*") ? product(left, right) : sum(left, right));
      }
      default -> null;
    };
  }

  private static SqlType product(SqlType left, SqlType right) {
    return SqlType.numeric(left.precision() + right.precision(), left.scale() + right.scale());
  }

  private static SqlType sum(SqlType left, SqlType right) {
    int scale = Math.max(left.scale(), right.scale());
    return SqlType.numeric(
        Math.max(left.precision() - left.scale(), right.precision() - right.scale()) + 1 + scale,
        scale);
  }

  private static @Nullable SqlType fitting(@Nullable SqlType type) {
    return type != null && type.isLong() ? type : null;
  }

  private static int scaleOf(Expr narrow) {
    return requireNonNull(typeOf(narrow)).scale();
  }
}
