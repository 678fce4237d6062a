package sluice.engine.plugin;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.api.ScalarFunction;
import sluice.api.mapping.Conversions;
import sluice.api.mapping.MappingException;
import sluice.values.error.SqlException;
import sluice.values.expression.UserFunctions;
import sluice.values.plan.Expr;

/** A call of a scalar function, as generated code makes it. */
final class ScalarCall implements UserFunctions.Call {
  private final Expr.JavaCall call;
  private final FunctionCalls calls;
  private final LoadedFunction function;
  private final EvalMethod method;
  private final List<UnaryOperator<Object>> arguments = new ArrayList<>();
  private final UnaryOperator<Object> result;

  ScalarCall(Expr.JavaCall call, FunctionCalls calls) {
    this.call = call;
    this.calls = calls;
    function = calls.load(call.function());
    method =
        function.overloads().stream()
            .filter(overload -> overload.signature().equals(call.signature()))
            .findAny()
            .orElseThrow(this::changed);
    for (Expr operand : call.operands()) {
      arguments.add(
          require(
              Conversions.reading(
                  JavaValues.natural(operand.type()), method.parameters().get(arguments.size()))));
    }
    result = require(Conversions.writing(method.result, JavaValues.natural(call.type())));
  }

  @Override
  public @Nullable Object invoke(List<@Nullable Object> operands) {
    calls.enter(function);
    ScalarFunction instance = null;
    try {
      @Nullable Object[] values = new Object[operands.size()];
      for (int i = 0; i < values.length; i++) {
        Object value = JavaValues.toJava(call.operands().get(i).type(), operands.get(i));
        if (value == null && method.declared.get(i).isPrimitive()) {
          return null;
        }
        values[i] = value == null ? null : arguments.get(i).apply(value);
      }
      instance = function.borrow();
      Object value = (Object) method.handle.invokeExact((Object) instance, values);
      return value == null ? null : JavaValues.toEngine(call.type(), result.apply(value));
    } catch (Throwable thrown) {
      throw Faults.ofRow(call.function(), thrown);
    } finally {
      if (instance != null) {
        function.giveBack(instance);
      }
      calls.exit();
    }
  }

  private UnaryOperator<Object> require(@Nullable UnaryOperator<Object> conversion) {
    if (conversion == null) {
      throw changed();
    }
    return conversion;
  }

  private SqlException changed() {
    return Faults.cannotStart(
        call.function(),
        new MappingException(
            "its class has no " + call.signature() + " that returns " + call.type()));
  }
}
