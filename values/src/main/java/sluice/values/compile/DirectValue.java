package sluice.values.compile;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sluice.values.expression.Constants;
import sluice.values.expression.Environment;
import sluice.values.function.Casts;
import sluice.values.function.Memo;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Evaluates what needs no code: constants, parameters, and casts and arrays of those. */
public final class DirectValue {
  private final Expr expression;
  private final boolean fixed;
  private final Memo<Expr, Optional<Object>> remembered = new Memo<>();

  DirectValue(Expr expression) {
    this.expression = expression;
    fixed = !Exprs.contains(expression, DirectValue::readsEnvironment);
  }

  static boolean covers(Expr expression) {
    if (expression instanceof Expr.Cast || Exprs.is(expression, Expr.Form.ARRAY)) {
      return expression.operands().stream().allMatch(DirectValue::covers);
    }
    return expression instanceof Expr.Constant || expression instanceof Expr.Parameter;
  }

  static @Nullable Object evaluate(Expr expression, Environment environment) {
    if (expression instanceof Expr.Constant constant) {
      return Constants.value(constant);
    }
    if (expression instanceof Expr.Parameter parameter) {
      return environment.parameter(parameter.slot());
    }
    if (expression instanceof Expr.Cast cast) {
      return Casts.apply(
          evaluate(cast.operand(), environment),
          cast.operand().type(),
          cast.type(),
          cast.explicit(),
          environment.formats());
    }
    List<@Nullable Object> elements = new ArrayList<>();
    for (Expr element : expression.operands()) {
      elements.add(evaluate(element, environment));
    }
    return elements;
  }

  public @Nullable Object get(Environment environment) {
    return fixed
        ? remembered
            .get(expression, key -> Optional.ofNullable(evaluate(key, environment)))
            .orElse(null)
        : evaluate(expression, environment);
  }

  private static boolean readsEnvironment(Expr part) {
    if (part instanceof Expr.Cast cast) {
      return !isNumberOrString(cast.type()) || !isNumberOrString(cast.operand().type());
    }
    return part instanceof Expr.Parameter;
  }

  private static boolean isNumberOrString(SqlType type) {
    Kind kind = type.element() == null ? type.kind() : type.element().kind();
    return Types.isNumber(kind) || Types.isString(kind);
  }
}
