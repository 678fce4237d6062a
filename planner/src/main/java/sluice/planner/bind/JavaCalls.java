package sluice.planner.bind;

import static java.util.Objects.requireNonNull;
import static sluice.planner.bind.Errors.error;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sluice.api.TypeInformation;
import sluice.api.mapping.Conversions;
import sluice.engine.plugin.EvalMethod;
import sluice.engine.plugin.JavaValues;
import sluice.engine.plugin.LoadedFunction;
import sluice.parser.syntax.Term;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** Binds calls of users' scalar functions. */
final class JavaCalls {
  private static final int NO_MATCH = 1 << 16;
  private static final List<Kind> NUMBERS =
      List.of(Kind.SMALLINT, Kind.INTEGER, Kind.BIGINT, Kind.NUMERIC, Kind.DOUBLE, Kind.REAL);

  private JavaCalls() {}

  static Expr bind(LoadedFunction function, Term.Call call, Scope scope, int position) {
    String name = function.definition().describe();
    if (function.process() != null) {
      throw error(
              SqlState.WRONG_OBJECT_TYPE,
              position,
              "%s is a process function, and takes a table",
              name)
          .withHint("Call it in FROM, as in " + call.name() + "(TABLE orders).");
    }
    if (call.over() != null
        || call.star()
        || call.distinct()
        || call.filter() != null
        || call.withinGroup()
        || !call.order().isEmpty()) {
      throw error(SqlState.WRONG_OBJECT_TYPE, position, "%s is not an aggregate function", name);
    }
    if (Set.of(Clause.CHECK, Clause.DEFAULT, Clause.GENERATED).contains(scope.clause())) {
      throw Errors.unsupported(
          position, "a Java function in a relation's definition", "Call it in a query.");
    }
    List<Operand> arguments = scope.expressions().operands(call.arguments());
    EvalMethod method = choose(function, arguments, position);
    List<Expr> operands = new ArrayList<>();
    int single =
        fixedCost(method, arguments) < NO_MATCH ? arguments.size() : method.parameters().size() - 1;
    for (Operand argument : arguments.subList(0, single)) {
      operands.add(
          argument.isUnknown()
              ? scope
                  .conversions()
                  .to(
                      argument,
                      requireNonNull(JavaValues.sqlType(method.parameters().get(operands.size()))))
              : argument.value());
    }
    if (single < method.parameters().size()) {
      SqlType array = requireNonNull(JavaValues.sqlType(method.parameters().get(single)));
      operands.add(
          new Expr.Special(
              Expr.Form.ARRAY,
              arguments.stream()
                  .skip(single)
                  .map(
                      argument ->
                          scope
                              .conversions()
                              .argument(argument, requireNonNull(array.element()), name))
                  .toList(),
              array));
    }
    return new Expr.JavaCall(
        function.definition(),
        method.signature(),
        function.isDeterministic(),
        List.copyOf(operands),
        method.resultType());
  }

  private static EvalMethod choose(LoadedFunction function, List<Operand> arguments, int position) {
    int least =
        function.overloads().stream()
            .mapToInt(method -> cost(method, arguments))
            .min()
            .orElseThrow();
    List<EvalMethod> best =
        function.overloads().stream().filter(method -> cost(method, arguments) == least).toList();
    if (least < NO_MATCH && best.size() == 1) {
      return best.get(0);
    }
    String call =
        arguments.stream()
            .map(argument -> argument.type().unlimited().toString())
            .collect(Collectors.joining(", ", function.definition().name() + "(", ")"));
    throw error(
            least < NO_MATCH ? SqlState.AMBIGUOUS_FUNCTION : SqlState.UNDEFINED_FUNCTION,
            position,
            "function %s %s",
            call,
            least < NO_MATCH ? "is not unique" : "does not exist")
        .withHint(
            "Its class has "
                + function.overloads().stream()
                    .map(EvalMethod::signature)
                    .collect(Collectors.joining(", "))
                + ". You might need to add explicit type casts.");
  }

  /**
   * As in Java, arguments are gathered into an array only if no overload takes them as they are.
   */
  private static int cost(EvalMethod method, List<Operand> arguments) {
    int fixed = fixedCost(method, arguments);
    int last = method.parameters().size() - 1;
    if (fixed < NO_MATCH || !method.isVariadic() || arguments.size() < last) {
      return fixed;
    }
    return NO_MATCH / 2
        + IntStream.range(0, arguments.size())
            .map(
                i ->
                    cost(
                        arguments.get(i),
                        i < last
                            ? method.parameters().get(i)
                            : method.parameters().get(last).getArguments().get(0)))
            .sum();
  }

  private static int fixedCost(EvalMethod method, List<Operand> arguments) {
    return method.parameters().size() != arguments.size()
        ? NO_MATCH
        : IntStream.range(0, arguments.size())
            .map(i -> cost(arguments.get(i), method.parameters().get(i)))
            .sum();
  }

  /** A bare literal prefers text, and a number the nearest type that holds it. */
  private static int cost(Operand argument, TypeInformation<?> parameter) {
    SqlType wanted = requireNonNull(JavaValues.sqlType(parameter));
    if (argument.isUnknown()) {
      return wanted.equals(SqlType.TEXT) ? 0 : 1;
    }
    TypeInformation<?> given = JavaValues.natural(argument.type());
    if (Conversions.reading(given, parameter) == null) {
      return NO_MATCH;
    }
    return given.equals(parameter)
        ? 0
        : Conversions.isNumber(given)
            ? 1 + Math.abs(NUMBERS.indexOf(wanted.kind()) - NUMBERS.indexOf(argument.type().kind()))
            : 1;
  }
}
