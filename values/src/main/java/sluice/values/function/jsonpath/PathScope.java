package sluice.values.function.jsonpath;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.json.Json;

/**
 * What a part of a path can refer to.
 *
 * @param root {@code $}
 * @param current {@code @}
 * @param last {@code last}, the final index of the array being subscripted
 * @param lax whether arrays are unwrapped, and missing keys and indexes give nothing, not errors
 */
record PathScope(
    Object root, Map<String, Object> variables, Object current, int last, boolean lax) {
  PathScope at(Object item) {
    return new PathScope(root, variables, item, last, lax);
  }

  PathScope within(List<?> array) {
    return new PathScope(root, variables, current, array.size() - 1, lax);
  }

  /** In lax mode, the items with each array replaced by its elements. */
  List<Object> unwrap(List<Object> items) {
    return !lax
        ? items
        : items.stream()
            .flatMap(
                item -> item instanceof List<?> ? Json.asArray(item).stream() : Stream.of(item))
            .toList();
  }

  /** What a step gives where the document lacks the expected shape. */
  List<Object> missing(SqlState state, String message) {
    if (!lax) {
      throw new SqlException(state, message);
    }
    return List.of();
  }
}
