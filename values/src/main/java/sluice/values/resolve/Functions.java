package sluice.values.resolve;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.type.SqlType;

/** Finds scalar functions, set-returning functions and operators. */
public final class Functions {
  private static final Map<String, List<Routine>> BY_NAME = new HashMap<>();
  private static final Map<String, Routine> BY_SIGNATURE = new TreeMap<>();

  static {
    for (Class<?> family : Families.ALL) {
      for (Routine routine : Signatures.of(family)) {
        if (BY_SIGNATURE.put(routine.signature(), routine) != null) {
          throw new IllegalStateException(routine.signature() + " is declared twice");
        }
        BY_NAME.computeIfAbsent(routine.name(), name -> new ArrayList<>()).add(routine);
      }
    }
  }

  private Functions() {}

  /** Every overload, in the order of their signatures. */
  public static List<Routine> all() {
    return List.copyOf(BY_SIGNATURE.values());
  }

  /** The overloads of a name or symbol; empty if there is no such function. */
  public static List<Routine> named(String name) {
    return Collections.unmodifiableList(BY_NAME.getOrDefault(name, List.of()));
  }

  public static Routine routine(String signature) {
    Routine routine = BY_SIGNATURE.get(signature);
    if (routine == null) {
      throw new SqlException(
          SqlState.UNDEFINED_FUNCTION, "function " + signature + " does not exist");
    }
    return routine;
  }

  public static Overload function(String name, List<SqlType> arguments) {
    Resolution resolution = new Resolution(arguments);
    List<Routine> best = resolution.best(named(name));
    if (best.size() == 1) {
      return resolution.bind(best.get(0));
    }
    String instead = FlinkSpellings.instead(name);
    if (instead != null) {
      throw new SqlException(SqlState.UNDEFINED_FUNCTION, "function " + name + " does not exist")
          .withHint(instead);
    }
    String call =
        arguments.stream()
            .map(type -> type.unlimited().toString())
            .collect(Collectors.joining(", ", "function " + name + "(", ")"));
    throw best.isEmpty()
        ? undefined(call + " does not exist", "function")
        : ambiguous(call + " is not unique", "function");
  }

  public static Overload operator(String symbol, List<SqlType> operands) {
    Resolution resolution = new Resolution(operands);
    List<Routine> best = resolution.best(named(symbol.equals("!=") ? "<>" : symbol));
    if (best.size() == 1) {
      return resolution.bind(best.get(0));
    }
    String use =
        (operands.size() == 1 ? "" : operands.get(0).unlimited() + " ")
            + symbol
            + " "
            + operands.get(operands.size() - 1).unlimited();
    throw best.isEmpty()
        ? undefined("operator does not exist: " + use, "operator")
        : ambiguous("operator is not unique: " + use, "operator");
  }

  /** The volatility of the call itself, leaving out that of its operands. */
  public static Volatility volatility(Expr.Call call) {
    return routine(call.signature()).volatility();
  }

  /** Runs a set-returning function. Each row has a value for each of its columns. */
  public static Iterator<@Nullable Object[]> rows(
      Expr.Call call, List<@Nullable Object> arguments, Environment environment) {
    return SetCall.open(routine(call.signature()), call, arguments, environment);
  }

  private static SqlException undefined(String message, String noun) {
    return new SqlException(SqlState.UNDEFINED_FUNCTION, message)
        .withHint(
            "No "
                + noun
                + " matches the given name and argument types. You might need to add explicit type casts.");
  }

  private static SqlException ambiguous(String message, String noun) {
    return new SqlException(SqlState.AMBIGUOUS_FUNCTION, message)
        .withHint(
            "Could not choose a best candidate "
                + noun
                + ". You might need to add explicit type casts.");
  }
}
