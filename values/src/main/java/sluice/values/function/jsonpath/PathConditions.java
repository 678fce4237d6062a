package sluice.values.function.jsonpath;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.regex.Pattern;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.Memo;
import sluice.values.function.pattern.RegexFunctions;
import sluice.values.json.Json;
import sluice.values.json.JsonOrder;

/** The conditions of paths. They have three values, and an error in the data makes them unknown. */
final class PathConditions {
  static final Object UNKNOWN = Json.NULL;

  private PathConditions() {}

  static PathExpression comparison(PathExpression left, String symbol, PathExpression right) {
    return anyPair(
        left,
        right,
        (first, second) -> {
          if ((first == Json.NULL) != (second == Json.NULL)) {
            return symbol.equals("!=") || symbol.equals("<>");
          }
          if (!Json.isScalar(first) || first.getClass() != second.getClass()) {
            return UNKNOWN;
          }
          int order = JsonOrder.compare(first, second);
          return symbol.equals("!=")
              ? order != 0
              : symbol.contains(order < 0 ? "<" : order > 0 ? ">" : "=");
        });
  }

  static PathExpression startsWith(PathExpression whole, PathExpression start) {
    return anyPair(
        whole,
        start,
        (first, second) ->
            first instanceof String text && second instanceof String prefix
                ? text.startsWith(prefix)
                : UNKNOWN);
  }

  static PathExpression likeRegex(PathExpression subject, String pattern, String flags) {
    // Here a dot stops at lines unless the flag s is given, and anchors see lines with the flag m.
    String lines =
        flags.contains("s") ? (flags.contains("m") ? "w" : "s") : flags.contains("m") ? "n" : "p";
    String options = flags.replaceAll("[sm]", "") + lines;
    Memo<RegexFunctions.Source, Pattern> memo = new Memo<>();
    return anyPair(
        subject,
        scope -> List.of(pattern),
        (item, unused) ->
            item instanceof String text
                ? RegexFunctions.like(text, pattern, options, memo)
                : UNKNOWN);
  }

  static PathExpression exists(PathExpression path) {
    return guarded(scope -> !path.items(scope).isEmpty());
  }

  /** {@code ||} if true decides, else {@code &&}. */
  static PathExpression logical(PathExpression left, Boolean deciding, PathExpression right) {
    return scope -> {
      Object first = truth(left, scope);
      Object second = deciding.equals(first) ? first : truth(right, scope);
      return List.of(deciding.equals(second) || first != UNKNOWN ? second : first);
    };
  }

  static PathExpression not(PathExpression condition) {
    return scope -> List.of(truth(condition, scope) instanceof Boolean value ? !value : UNKNOWN);
  }

  static Object truth(PathExpression condition, PathScope scope) {
    return condition.items(scope).get(0);
  }

  /** Whether the error comes from the shape or the values of the document, not from the path. */
  static boolean blamesDocument(SqlException error) {
    return error.state().code().startsWith("22")
        && error.state() != SqlState.INVALID_REGULAR_EXPRESSION
        && error.state() != SqlState.INVALID_PARAMETER_VALUE;
  }

  /**
   * In lax mode one true pair outweighs an unknown one; in strict mode it is the other way round.
   */
  private static PathExpression anyPair(
      PathExpression left, PathExpression right, BinaryOperator<Object> test) {
    return guarded(
        scope -> {
          List<Object> seconds = scope.unwrap(right.items(scope));
          Set<Object> outcomes = new HashSet<>();
          for (Object first : scope.unwrap(left.items(scope))) {
            seconds.forEach(second -> outcomes.add(test.apply(first, second)));
          }
          boolean found = outcomes.contains(true);
          return outcomes.contains(UNKNOWN) && !(found && scope.lax()) ? UNKNOWN : found;
        });
  }

  private static PathExpression guarded(Function<PathScope, Object> test) {
    return scope -> {
      try {
        return List.of(test.apply(scope));
      } catch (SqlException error) {
        if (!blamesDocument(error)) {
          throw error;
        }
        return List.of(UNKNOWN);
      }
    };
  }
}
