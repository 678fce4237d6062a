package sluice.values.json;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import sluice.values.type.Strings;

/** Order and containment among jsonb trees. */
public final class JsonOrder {
  private JsonOrder() {}

  /** Null, strings, numbers, booleans, arrays, then objects; the smaller container first. */
  public static int compare(Object left, Object right) {
    boolean leftEmpty = left.equals(List.of());
    if (leftEmpty != right.equals(List.of())) {
      // Postgres stores a lone scalar as an array of one, so the empty array comes before it.
      return leftEmpty ? -1 : 1;
    }
    return compareNested(left, right);
  }

  /** The meaning of {@code @>}. */
  public static boolean contains(Object whole, Object part) {
    return containsNested(
        whole, whole instanceof List<?> && Json.isScalar(part) ? List.of(part) : part);
  }

  private static int compareNested(Object left, Object right) {
    if (rank(left) != rank(right)) {
      return Integer.compare(rank(left), rank(right));
    }
    if (left instanceof String text) {
      return Strings.compare(text, (String) right);
    }
    if (left instanceof BigDecimal number) {
      return number.compareTo((BigDecimal) right);
    }
    if (left instanceof Boolean truth) {
      return truth.compareTo((Boolean) right);
    }
    if (left == Json.NULL) {
      return 0;
    }
    Object[] first = parts(left);
    Object[] second = parts(right);
    return first.length != second.length
        ? Integer.compare(first.length, second.length)
        : Arrays.compare(first, second, JsonOrder::compareNested);
  }

  private static boolean containsNested(Object whole, Object part) {
    if (whole instanceof Map<?, ?> members && part instanceof Map<?, ?> wanted) {
      for (Map.Entry<?, ?> entry : wanted.entrySet()) {
        Object member = members.get(entry.getKey());
        if (member == null || !containsNested(member, entry.getValue())) {
          return false;
        }
      }
      return true;
    }
    if (whole instanceof List<?> elements && part instanceof List<?> wanted) {
      for (Object one : wanted) {
        if (!hasElement(elements, one)) {
          return false;
        }
      }
      return true;
    }
    return compareNested(whole, part) == 0;
  }

  private static boolean hasElement(List<?> elements, Object part) {
    for (Object element : elements) {
      if (containsNested(element, part)) {
        return true;
      }
    }
    return false;
  }

  private static Object[] parts(Object container) {
    return container instanceof List<?> elements
        ? elements.toArray()
        : Json.asObject(container).entrySet().stream()
            .flatMap(member -> Stream.of(member.getKey(), member.getValue()))
            .toArray();
  }

  private static int rank(Object tree) {
    if (tree instanceof String) {
      return 1;
    }
    if (tree instanceof BigDecimal) {
      return 2;
    }
    if (tree instanceof Boolean) {
      return 3;
    }
    if (tree instanceof List<?>) {
      return 4;
    }
    return tree == Json.NULL ? 0 : 5;
  }
}
