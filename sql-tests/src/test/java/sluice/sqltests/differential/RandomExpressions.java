package sluice.sqltests.differential;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import sluice.values.function.Coercions;
import sluice.values.function.Volatility;
import sluice.values.resolve.DeclaredType;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Routine;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Writes random, well-typed SQL expressions from the descriptions of Sluice's functions. */
final class RandomExpressions {
  /** Floats from these may differ in the last digit, which a function around them could magnify. */
  static final Pattern INEXACT =
      Pattern.compile(
          "(a?(sin|cos|tan)(h|2?d?)|cot|cbrt|exp|ln|log|log10|pow|power|\\^|\\|\\|/|date_part)\\((float8|text).*");

  /** Every overload whose result follows from its arguments and the settings. */
  static final List<Routine> ROUTINES =
      Functions.all().stream()
          .filter(routine -> !routine.name().matches("_row_to_json|_whole_row|_window_time"))
          .filter(
              routine ->
                  routine.volatility().compareTo(Volatility.STABLE) <= 0
                      && routine
                          .method()
                          .getDeclaringClass()
                          .getPackageName()
                          .matches(
                              ".*\\.(compare|number|text|pattern|time|template|json|collection)"))
          .toList();

  /** PostgreSQL evaluates the right operand of these first, which shows if both fail. */
  private static final Pattern COMMUTED =
      Pattern.compile("\\+\\((int4|time|interval),(date|time).*");

  private static final List<SqlType> ELEMENTS =
      List.of(SqlType.INTEGER, SqlType.TEXT, SqlType.NUMERIC);

  private final Random random;
  private final boolean constants;

  /** The leaves are either constants or columns. */
  RandomExpressions(Random random, boolean constants) {
    this.random = random;
    this.constants = constants;
  }

  /**
   * Hides the constants of a query in subqueries. PostgreSQL would otherwise fold them while it
   * plans, and raise errors that no row reaches.
   */
  static String withoutFolding(String query) {
    return query.replace("/*<*/", "(SELECT ").replace("/*>*/", ")");
  }

  String any(int depth) {
    return of(pick(Samples.TYPES), depth);
  }

  String call(Routine routine, int depth) {
    SqlType element = pick(ELEMENTS);
    List<String> arguments = new ArrayList<>();
    int count = routine.parameters().size() + (routine.variadic() ? random.nextInt(3) : 0);
    for (int i = 0; i < count; i++) {
      DeclaredType declared =
          routine.parameters().get(Math.min(i, routine.parameters().size() - 1));
      SqlType type =
          declared.concrete() != null
              ? declared.concrete()
              : switch (declared.name()) {
                case "any", "anynonarray" -> pick(Samples.TYPES);
                case "anyarray", "anycompatiblearray" -> SqlType.arrayOf(element);
                default -> element;
              };
      List<String> choices = Arguments.choices(routine, i);
      arguments.add(choices.isEmpty() ? of(type, depth - 1) : literal(pick(choices), type));
    }
    return spell(routine, arguments);
  }

  /** A call on columns of any types, which may well not resolve. */
  String looseCall(Routine routine) {
    List<String> arguments = new ArrayList<>();
    for (DeclaredType declared : routine.parameters()) {
      SqlType type =
          declared.concrete() == null || random.nextBoolean()
              ? pick(Samples.TYPES)
              : declared.concrete();
      // With an untyped operand, the range types make containment ambiguous in PostgreSQL.
      boolean untyped = random.nextInt(8) == 0 && !List.of("<@", "@>").contains(routine.name());
      arguments.add(untyped ? "NULL" : leaf(type));
    }
    return spell(routine, arguments);
  }

  String leaf(SqlType wanted) {
    List<SqlType> fitting =
        Samples.TYPES.stream()
            .filter(type -> type.equals(wanted) || type.unlimited().equals(wanted))
            .toList();
    if (fitting.isEmpty()) {
      return "CAST("
          + leaf(Types.isOid(wanted.kind()) ? SqlType.INTEGER : SqlType.of(Kind.CHAR, 5))
          + " AS "
          + name(wanted)
          + ")";
    }
    SqlType type = pick(fitting);
    return constants
        ? literal(pick(Samples.VALUES.get(type)), type)
        : Samples.column(type, random.nextInt(2));
  }

  private String of(SqlType type, int depth) {
    if (depth <= 0) {
      return leaf(type);
    }
    List<Routine> giving =
        ROUTINES.stream()
            .filter(
                routine ->
                    !routine.returnsSet()
                        && !INEXACT.matcher(routine.signature()).matches()
                        && !COMMUTED.matcher(routine.signature()).matches()
                        && type.unlimited().equals(routine.results().get(0).concrete()))
            .toList();
    int below = depth - 1;
    return switch (random.nextInt(12)) {
      case 0 ->
          "CASE WHEN "
              + of(SqlType.BOOLEAN, below)
              + " THEN "
              + of(type, below)
              + " ELSE "
              + of(type, below)
              + " END";
      case 1 ->
          pick(
                  type.kind() == Kind.JSON
                      ? List.of("coalesce")
                      : List.of("coalesce", "greatest", "least", "nullif"))
              + "("
              + of(type, below)
              + ", "
              + of(type, below)
              + ")";
      case 2 ->
          "CAST("
              + of(
                  pick(
                      Samples.TYPES.stream()
                          .filter(from -> Coercions.allows(from, type, Coercions.Context.EXPLICIT))
                          .toList()),
                  below)
              + " AS "
              + name(type)
              + ")";
      case 3, 4, 5, 6, 7 ->
          type.kind() == Kind.BOOLEAN || giving.isEmpty()
              ? test(type, below)
              : call(pick(giving), depth);
      default -> giving.isEmpty() ? leaf(type) : call(pick(giving), depth);
    };
  }

  private String test(SqlType result, int depth) {
    if (result.kind() != Kind.BOOLEAN) {
      return leaf(result);
    }
    SqlType type =
        pick(
            Samples.TYPES.stream()
                .filter(each -> each.kind() != Kind.JSON && each.kind() != Kind.ARRAY)
                .toList());
    RandomExpressions literals = new RandomExpressions(random, true);
    return "("
        + switch (random.nextInt(7)) {
          case 0 -> of(result, depth) + pick(List.of(" AND ", " OR ")) + of(result, depth);
          case 1 -> "NOT " + of(result, depth);
          case 2 -> of(type, depth) + pick(List.of(" IS NULL", " IS NOT NULL"));
          case 3 -> of(type, depth) + " IS DISTINCT FROM " + of(type, depth);
          case 4 -> of(type, depth) + " BETWEEN " + leaf(type) + " AND " + leaf(type);
          case 5 ->
              of(type, depth)
                  + pick(List.of(" IN (", " NOT IN ("))
                  + literals.leaf(type)
                  + ", "
                  + literals.leaf(type)
                  + ")";
          default ->
              of(type, depth)
                  + pick(List.of(" = ANY", " < ALL", " <> ALL"))
                  + " (ARRAY["
                  + leaf(type)
                  + ", "
                  + leaf(type)
                  + "])";
        }
        + ")";
  }

  private static String spell(Routine routine, List<String> arguments) {
    String first = arguments.isEmpty() ? "" : arguments.get(0);
    if (routine.isOperator()) {
      return "("
          + (arguments.size() == 1 ? "" : first + " ")
          + routine.name()
          + " "
          + arguments.get(arguments.size() - 1)
          + ")";
    }
    return switch (routine.name()) {
      case "array_subscript" -> "(" + first + ")[" + arguments.get(1) + "]";
      case "array_slice" -> "(" + first + ")[" + arguments.get(1) + ":" + arguments.get(2) + "]";
      default -> "\"" + routine.name() + "\"(" + String.join(", ", arguments) + ")";
    };
  }

  private static String literal(String text, SqlType type) {
    return "/*<*/CAST(" + Samples.quote(text) + " AS " + name(type) + ")/*>*/";
  }

  private static String name(SqlType type) {
    return type.equals(SqlType.of(Kind.CHAR)) ? "bpchar" : type.toString();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
