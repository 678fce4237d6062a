package sluice.values.function.jsonpath;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A parsed path, or a part of one. A condition gives one boolean, or JSON's null for unknown. */
@FunctionalInterface
interface PathExpression {
  List<Object> items(PathScope scope);

  /** Applies a step to each item of this expression. */
  default PathExpression then(boolean unwraps, BiFunction<Object, PathScope, List<Object>> step) {
    return scope -> {
      List<Object> results = new ArrayList<>();
      for (Object item : unwraps ? scope.unwrap(items(scope)) : items(scope)) {
        results.addAll(step.apply(item, scope));
      }
      if (results.size() > PathSteps.MOST_ITEMS) {
        throw new SqlException(
            SqlState.PROGRAM_LIMIT_EXCEEDED,
            "a JSON path gives more than " + PathSteps.MOST_ITEMS + " items");
      }
      return results;
    };
  }
}
