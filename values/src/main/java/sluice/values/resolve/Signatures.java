package sluice.values.resolve;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import sluice.values.function.Coercions;
import sluice.values.function.SqlFunction;
import sluice.values.function.SqlOrdering;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;

/** Reads the annotations of a family of functions into routines. */
final class Signatures {
  private static final List<String> COMPARISONS = List.of("=", "<>", "<", "<=", ">", ">=");
  private static final String ARROW = ") -> ";
  private static final String SET = "setof ";

  private Signatures() {}

  static List<Routine> of(Class<?> family) {
    List<Routine> routines = new ArrayList<>();
    for (Method method : family.getDeclaredMethods()) {
      SqlFunction function = method.getAnnotation(SqlFunction.class);
      if (function != null) {
        for (String signature : function.value()) {
          addFunction(signature, function, method, routines);
        }
      }
      SqlOrdering ordering = method.getAnnotation(SqlOrdering.class);
      if (ordering != null) {
        for (String pair : ordering.value()) {
          addComparisons(pair, method, routines);
        }
      }
    }
    return routines;
  }

  private static void addFunction(
      String signature, SqlFunction function, Method method, List<Routine> routines) {
    int open = signature.indexOf('(');
    int arrow = signature.lastIndexOf(ARROW);
    String names = signature.substring(0, open);
    String list = signature.substring(open + 1, arrow);
    String result = signature.substring(arrow + ARROW.length());
    boolean variadic = list.endsWith("...");
    List<String> types = new ArrayList<>();
    List<Expr> defaults = new ArrayList<>();
    for (String parameter : split(list.replace("...", ""))) {
      String[] parts = parameter.split("=");
      types.add(parts[0]);
      if (parts.length > 1) {
        defaults.add(
            new Expr.Constant(
                requireNonNull(DeclaredType.named(parts[0]).concrete()),
                parts[1].replace("'", "")));
      }
    }
    Volatility volatility = volatility(function.volatility(), method);
    for (String name :
        Character.isJavaIdentifierStart(names.charAt(0))
            ? names.split("\\|")
            : new String[] {names}) {
      for (int omitted = 0; omitted <= defaults.size(); omitted++) {
        List<Expr> supplied = defaults.subList(defaults.size() - omitted, defaults.size());
        for (List<DeclaredType> parameters :
            combinations(types.subList(0, types.size() - omitted))) {
          routines.add(
              new Routine(
                  name,
                  parameters,
                  variadic,
                  supplied,
                  results(result, parameters),
                  columns(result, name),
                  volatility,
                  function.strict(),
                  function.doc(),
                  method,
                  null));
        }
      }
    }
  }

  private static void addComparisons(String pair, Method method, List<Routine> routines) {
    List<DeclaredType> result = List.of(DeclaredType.named("bool"));
    Volatility volatility = volatility(Volatility.IMMUTABLE, method);
    for (List<DeclaredType> operands : combinations(split(pair))) {
      for (String symbol : COMPARISONS) {
        String java = symbol.equals("=") ? "==" : symbol.replace("<>", "!=");
        routines.add(
            new Routine(
                symbol,
                operands,
                false,
                List.of(),
                result,
                List.of(),
                volatility,
                true,
                "Compares two values.",
                method,
                java));
      }
    }
  }

  private static Volatility volatility(Volatility declared, Method method) {
    return declared == Volatility.IMMUTABLE
            && List.of(method.getParameterTypes()).contains(Formats.class)
        ? Volatility.STABLE
        : declared;
  }

  private static List<List<DeclaredType>> combinations(List<String> types) {
    if (types.isEmpty()) {
      return List.of(List.of());
    }
    List<List<DeclaredType>> all = new ArrayList<>();
    for (List<DeclaredType> start : combinations(types.subList(0, types.size() - 1))) {
      for (String last : types.get(types.size() - 1).split("\\|")) {
        List<DeclaredType> combination = new ArrayList<>(start);
        combination.add(DeclaredType.named(last));
        all.add(List.copyOf(combination));
      }
    }
    return all;
  }

  private static List<DeclaredType> results(String result, List<DeclaredType> parameters) {
    if (result.equals("widest")) {
      DeclaredType first = parameters.get(0);
      DeclaredType last = parameters.get(parameters.size() - 1);
      return List.of(
          Coercions.allows(
                  requireNonNull(first.concrete()),
                  requireNonNull(last.concrete()),
                  Coercions.Context.IMPLICIT)
              ? last
              : first);
    }
    List<DeclaredType> types = new ArrayList<>();
    for (String column : split(result)) {
      types.add(DeclaredType.named(column.substring(column.lastIndexOf(' ') + 1)));
    }
    return types;
  }

  private static List<String> columns(String result, String function) {
    List<String> names = new ArrayList<>();
    if (result.startsWith(SET)) {
      for (String column : split(result.substring(SET.length()))) {
        names.add(column.contains(" ") ? column.substring(0, column.indexOf(' ')) : function);
      }
    }
    return names;
  }

  private static List<String> split(String list) {
    List<String> items = new ArrayList<>();
    for (String item : list.split(",")) {
      if (!item.isBlank()) {
        items.add(item.strip());
      }
    }
    return items;
  }
}
