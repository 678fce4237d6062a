package sluice.engine.compile;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sluice.engine.expression.Constants;
import sluice.engine.expression.Environment;
import sluice.engine.expression.Expr;
import sluice.engine.expression.Exprs;
import sluice.engine.function.Casts;
import sluice.engine.function.Memo;
import sluice.engine.type.Formats;
import sluice.engine.type.Types;

/** Evaluates what needs no code: constants, parameters, and casts and arrays of those. */
public final class DirectValue {
  private final Expr expression;
  private final boolean hasParameters;
  private final Memo<Formats, Optional<Object>> remembered = new Memo<>();

  DirectValue(Expr expression) {
    this.expression = expression;
    hasParameters = Exprs.contains(expression, Expr.Parameter.class::isInstance);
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
    // The meaning of a name changes with the catalog, which the formats do not show.
    if (hasParameters
        || Types.isOid(expression.type().kind())
        || expression instanceof Expr.Cast cast && Types.isOid(cast.operand().type().kind())) {
      return evaluate(expression, environment);
    }
    return remembered
        .get(
            environment.formats(),
            formats -> Optional.ofNullable(evaluate(expression, environment)))
        .orElse(null);
  }
}
