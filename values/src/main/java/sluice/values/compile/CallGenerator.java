package sluice.values.compile;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;
import sluice.values.function.LongCasts;
import sluice.values.function.Memo;
import sluice.values.plan.Expr;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Routine;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;

/** Writes calls of the methods behind SQL functions. */
final class CallGenerator {
  private final KernelSource source;
  private final ExpressionGenerator expressions;

  CallGenerator(KernelSource source, ExpressionGenerator expressions) {
    this.source = source;
    this.expressions = expressions;
  }

  Code generate(Expr.Call call) {
    Routine routine = Functions.routine(call.signature());
    if (routine.returnsSet()) {
      throw SqlException.unsupported(
          "the set-returning function " + call.name() + " here", "Move it to the FROM clause.");
    }
    List<Expr> operands = new ArrayList<>(call.operands());
    operands.addAll(routine.defaults());
    int rest = routine.variadic() ? routine.parameters().size() - 1 : -1;
    return invoke(
        routine,
        call,
        (index, wanted) ->
            index == rest
                ? expressions.list(operands.subList(rest, operands.size()))
                : expressions.generate(operands.get(index), wanted));
  }

  /** Calls a routine on arguments that are made on demand, by index and representation. */
  Code invoke(
      Routine routine, Expr.Call call, BiFunction<Integer, Representation, Code> arguments) {
    Method method = routine.method();
    StringBuilder statements = new StringBuilder();
    StringJoiner anyNull = new StringJoiner(" || ", "(", ")").setEmptyValue(Code.NEVER);
    StringJoiner java =
        new StringJoiner(
            ", ", method.getDeclaringClass().getName() + "." + method.getName() + "(", ")");
    int index = 0;
    for (Class<?> parameter : method.getParameterTypes()) {
      String passed = supplied(parameter, call);
      if (passed == null) {
        Code argument = arguments.apply(index++, Representation.of(parameter));
        statements.append(argument.statements());
        if (routine.strict() && !argument.isNull().equals(Code.NEVER)) {
          anyNull.add(argument.isNull());
        }
        passed =
            (parameter.isPrimitive() ? "" : "(" + parameter.getCanonicalName() + ") ")
                + (routine.strict() ? argument.value() : argument.orNull());
      }
      java.add(passed);
    }
    Representation form =
        routine.comparison() == null
            ? Representation.of(method.getReturnType())
            : Representation.BOOLEAN;
    if (form == Representation.OBJECT
        || routine.comparison() == null
            && call.operands().stream().anyMatch(operand -> !operand.type().isLong())) {
      source.handleLargeValues();
    }
    if (form == Representation.OBJECT) {
      return expressions.nullable(
          statements.toString(), anyNull + " ? null : counted(" + java + ")");
    }
    String value =
        routine.comparison() == null
            ? fitted(java.toString(), call.type().kind())
            : java + " " + routine.comparison() + " 0";
    Code result = source.variable(form);
    return result.after(
        result.statements()
            + new Code(statements.toString(), anyNull.toString(), value, form).storeIn(result));
  }

  private @Nullable String supplied(Class<?> parameter, Expr.Call call) {
    if (parameter == Environment.class) {
      return "environment";
    }
    if (parameter == Formats.class) {
      return "formats";
    }
    if (parameter == Memo.class) {
      return source.constant(new Memo<>(), Memo.class);
    }
    return parameter == Expr.Call.class ? source.constant(call, Expr.Call.class) : null;
  }

  private static String fitted(String java, Kind result) {
    return switch (result) {
      case SMALLINT, INTEGER ->
          Numerics.class.getName()
              + ".checkRange("
              + java
              + ", "
              + Kind.class.getName()
              + "."
              + result.name()
              + ")";
      case REAL -> LongCasts.class.getName() + ".toReal(" + java + ")";
      default -> java;
    };
  }
}
