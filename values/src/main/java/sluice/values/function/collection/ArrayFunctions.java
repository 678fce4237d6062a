package sluice.values.function.collection;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TextFormat;
import sluice.values.function.SqlFunction;
import sluice.values.function.ValueOrder;
import sluice.values.memory.Budget;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;
import sluice.values.type.Types;

/** Arrays, which have one dimension and start at index 1. */
public final class ArrayFunctions {
  private static final int MOST_ELEMENTS = Math.min(16 << 20, Budget.ELEMENTS);

  private ArrayFunctions() {}

  @SqlFunction(
      value = "array_subscript(anyarray, int4) -> anyelement",
      doc = "`array[i]`; NULL outside the array.")
  public static @Nullable Object subscript(List<?> array, long index) {
    return index >= 1 && index <= array.size() ? array.get((int) index - 1) : null;
  }

  @SqlFunction(value = "array_slice(anyarray, int4, int4) -> anyarray", doc = "`array[i:j]`.")
  public static List<?> slice(List<?> array, long first, long last) {
    long from = Math.max(first, 1) - 1;
    long to = Math.min(last, array.size());
    return from < to ? array.subList((int) from, (int) to) : List.of();
  }

  @SqlFunction(value = "cardinality(anyarray) -> int4", doc = "The number of elements.")
  public static long cardinality(List<?> array) {
    return array.size();
  }

  @SqlFunction(
      value = "array_length|array_upper(anyarray, int4) -> int4",
      doc = "The length of a dimension; NULL for an empty array.")
  public static @Nullable Long length(List<?> array, long dimension) {
    return dimension != 1 || array.isEmpty() ? null : Long.valueOf(array.size());
  }

  @SqlFunction(
      value = "array_lower(anyarray, int4) -> int4",
      doc = "The first index of a dimension; NULL for an empty array.")
  public static @Nullable Long lower(List<?> array, long dimension) {
    return dimension == 1 ? dimensions(array) : null;
  }

  @SqlFunction(
      value = "array_ndims(anyarray) -> int4",
      doc = "The number of dimensions; NULL for an empty array.")
  public static @Nullable Long dimensions(List<?> array) {
    return array.isEmpty() ? null : Long.valueOf(1);
  }

  @SqlFunction(value = "array_dims(anyarray) -> text", doc = "The bounds, as text.")
  public static @Nullable String bounds(List<?> array) {
    return array.isEmpty() ? null : "[1:" + array.size() + "]";
  }

  @SqlFunction(
      value = {
        "||(anycompatiblearray, anycompatiblearray) -> anycompatiblearray",
        "array_cat(anycompatiblearray, anycompatiblearray) -> anycompatiblearray"
      },
      doc = "Concatenates; NULL counts as an empty array.",
      strict = false)
  public static @Nullable List<?> concatenate(@Nullable List<?> left, @Nullable List<?> right) {
    if (left == null || right == null) {
      return left == null ? right : left;
    }
    List<@Nullable Object> both = new ArrayList<>(checkSize((long) left.size() + right.size()));
    both.addAll(left);
    both.addAll(right);
    return both;
  }

  @SqlFunction(
      value = {
        "||(anycompatiblearray, anycompatible) -> anycompatiblearray",
        "array_append(anycompatiblearray, anycompatible) -> anycompatiblearray"
      },
      doc = "Adds an element at the end.",
      strict = false)
  public static @Nullable List<?> append(@Nullable List<?> array, @Nullable Object element) {
    return concatenate(array, Collections.singletonList(element));
  }

  @SqlFunction(
      value = {
        "||(anycompatible, anycompatiblearray) -> anycompatiblearray",
        "array_prepend(anycompatible, anycompatiblearray) -> anycompatiblearray"
      },
      doc = "Adds an element at the start.",
      strict = false)
  public static @Nullable List<?> prepend(@Nullable Object element, @Nullable List<?> array) {
    return concatenate(Collections.singletonList(element), array);
  }

  @SqlFunction(
      value = "array_position(anycompatiblearray, anycompatible, int4='1') -> int4",
      doc = "The first index of a value, from an index on.",
      strict = false)
  public static @Nullable Long position(
      @Nullable List<?> array, @Nullable Object value, @Nullable Long start, Expr.Call call) {
    List<Long> positions = positions(array, value, call);
    if (array == null
        || positions == null
        || array.isEmpty()
        || (value == null && positions.isEmpty())) {
      return null;
    }
    if (start == null) {
      throw new SqlException(SqlState.NULL_VALUE_NOT_ALLOWED, "initial position must not be null");
    }
    return positions.stream().filter(position -> position >= start).findFirst().orElse(null);
  }

  @SqlFunction(
      value = "array_positions(anycompatiblearray, anycompatible) -> int4[]",
      doc = "Every index of a value.",
      strict = false)
  public static @Nullable List<Long> positions(
      @Nullable List<?> array, @Nullable Object value, Expr.Call call) {
    if (array == null) {
      return null;
    }
    Comparator<Object> order = order(call);
    return LongStream.rangeClosed(1, array.size())
        .filter(index -> order.compare(subscript(array, index), value) == 0)
        .boxed()
        .toList();
  }

  @SqlFunction(
      value = "array_remove(anycompatiblearray, anycompatible) -> anycompatiblearray",
      doc = "Removes the elements equal to a value.",
      strict = false)
  public static @Nullable List<?> remove(
      @Nullable List<?> array, @Nullable Object value, Expr.Call call) {
    Comparator<Object> order = order(call);
    return array == null
        ? null
        : array.stream().filter(element -> order.compare(element, value) != 0).toList();
  }

  @SqlFunction(
      value =
          "array_replace(anycompatiblearray, anycompatible, anycompatible) -> anycompatiblearray",
      doc = "Replaces the elements equal to a value.",
      strict = false)
  public static @Nullable List<?> replace(
      @Nullable List<?> array,
      @Nullable Object value,
      @Nullable Object replacement,
      Expr.Call call) {
    Comparator<Object> order = order(call);
    return array == null
        ? null
        : array.stream()
            .map(element -> order.compare(element, value) == 0 ? replacement : element)
            .toList();
  }

  @SqlFunction(
      value = "trim_array(anyarray, int4) -> anyarray",
      doc = "Removes the last n elements.")
  public static List<?> trim(List<?> array, long count) {
    if (count < 0 || count > array.size()) {
      throw new SqlException(
          SqlState.ARRAY_SUBSCRIPT_ERROR,
          "number of elements to trim must be between 0 and " + array.size());
    }
    return slice(array, 1, array.size() - count);
  }

  @SqlFunction(
      value = "array_fill(anyelement, int4[]) -> anyarray",
      doc = "An array of copies of a value.",
      strict = false)
  public static List<?> fill(@Nullable Object value, @Nullable List<?> lengths) {
    if (lengths == null || lengths.stream().anyMatch(Objects::isNull)) {
      throw new SqlException(SqlState.NULL_VALUE_NOT_ALLOWED, "dimension values cannot be null");
    }
    if (lengths.size() > 1) {
      throw SqlException.unsupported("an array of more than one dimension", "Use jsonb.");
    }
    return Collections.nCopies(lengths.isEmpty() ? 0 : checkSize((Long) lengths.get(0)), value);
  }

  @SqlFunction(
      value = "array_to_string(anyarray, text) -> text",
      doc = "Joins the elements that are not NULL.")
  public static @Nullable String join(
      List<?> array, String separator, Expr.Call call, Formats formats) {
    return join(array, separator, null, call, formats);
  }

  @SqlFunction(
      value = "array_to_string(anyarray, text, text) -> text",
      doc = "Joins the elements, writing the third argument for NULL.",
      strict = false)
  public static @Nullable String join(
      @Nullable List<?> array,
      @Nullable String separator,
      @Nullable String forNull,
      Expr.Call call,
      Formats formats) {
    if (array == null || separator == null) {
      return null;
    }
    StringJoiner out = new StringJoiner(separator);
    for (Object element : array) {
      String text =
          element == null ? forNull : TextFormat.format(elementType(call), element, formats);
      if (text != null) {
        Strings.checkLength(out.add(text).length());
      }
    }
    return out.toString();
  }

  @SqlFunction(
      value = "@>(anyarray, anyarray) -> bool",
      doc = "Whether the first has every element of the second.")
  public static boolean contains(List<?> whole, List<?> part, Expr.Call call) {
    return part.stream().allMatch(membership(whole, call));
  }

  @SqlFunction(
      value = "<@(anyarray, anyarray) -> bool",
      doc = "Whether the second has every element of the first.")
  public static boolean containedIn(List<?> part, List<?> whole, Expr.Call call) {
    return contains(whole, part, call);
  }

  @SqlFunction(value = "&&(anyarray, anyarray) -> bool", doc = "Whether the two share an element.")
  public static boolean overlaps(List<?> left, List<?> right, Expr.Call call) {
    return left.stream().anyMatch(membership(right, call));
  }

  @SqlFunction(
      value = "width_bucket(anycompatible, anycompatiblearray) -> int4",
      doc = "The number of sorted thresholds that the value has reached.")
  public static long widthBucket(Object value, List<?> thresholds, Expr.Call call) {
    if (thresholds.stream().anyMatch(Objects::isNull)) {
      throw new SqlException(
          SqlState.NULL_VALUE_NOT_ALLOWED, "thresholds array must not contain NULLs");
    }
    Comparator<Object> order = order(call);
    int low = 0;
    int high = thresholds.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (order.compare(value, thresholds.get(middle)) < 0) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  @SqlFunction(value = "unnest(anyarray) -> setof anyelement", doc = "The elements, as rows.")
  public static Iterator<?> unnest(List<?> array) {
    return array.iterator();
  }

  @SqlFunction(
      value = "generate_subscripts(anyarray, int4, bool='f') -> setof int4",
      doc = "The indexes of a dimension, as rows; in reverse if the third argument is true.")
  public static Iterator<?> subscripts(List<?> array, long dimension, boolean reverse) {
    return LongStream.rangeClosed(1, dimension == 1 ? array.size() : 0)
        .map(index -> reverse ? array.size() + 1 - index : index)
        .iterator();
  }

  private static Predicate<Object> membership(List<?> array, Expr.Call call) {
    Set<Object> elements = new TreeSet<>(order(call));
    elements.addAll(array);
    return value -> value != null && elements.contains(value);
  }

  private static SqlType elementType(Expr.Call call) {
    SqlType first = call.operands().get(0).type();
    return first.kind() == Kind.ARRAY ? Types.element(first) : first;
  }

  private static Comparator<Object> order(Expr.Call call) {
    return Comparator.nullsLast(ValueOrder.of(elementType(call)));
  }

  private static int checkSize(long size) {
    if (size < 0 || size > MOST_ELEMENTS) {
      throw new SqlException(
          SqlState.PROGRAM_LIMIT_EXCEEDED,
          "array size exceeds the maximum allowed (" + MOST_ELEMENTS + ")");
    }
    return (int) size;
  }
}
