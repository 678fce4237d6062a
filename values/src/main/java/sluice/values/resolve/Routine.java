package sluice.values.resolve;

import java.lang.reflect.Method;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import sluice.values.function.SqlOrdering;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;

/**
 * One overload of a function or operator.
 *
 * @param variadic whether the last parameter takes one or more arguments
 * @param defaults the arguments that the method takes after those of this overload
 * @param results the type of the result, or of each column of a set
 * @param columns the names of a set's columns; empty if it returns one value
 * @param comparison for an operator made from a {@link SqlOrdering}, the Java operator that tests
 *     the method's result against zero
 */
public record Routine(
    String name,
    List<DeclaredType> parameters,
    boolean variadic,
    List<Expr> defaults,
    List<DeclaredType> results,
    List<String> columns,
    Volatility volatility,
    boolean strict,
    String doc,
    Method method,
    @Nullable String comparison) {

  /** The name under which plans store it, as in {@code +(int4,int4)}. */
  public String signature() {
    StringJoiner text = new StringJoiner(",", name + "(", variadic ? "...)" : ")");
    for (DeclaredType parameter : parameters) {
      text.add(parameter.name());
    }
    return text.toString();
  }

  public boolean isOperator() {
    return !Character.isJavaIdentifierStart(name.charAt(0));
  }

  public boolean returnsSet() {
    return !columns.isEmpty();
  }

  /** The declared type of an argument. */
  DeclaredType parameter(int index) {
    return parameters.get(Math.min(index, parameters.size() - 1));
  }

  boolean takes(int arguments) {
    return variadic ? arguments >= parameters.size() : arguments == parameters.size();
  }
}
