package sluice.values.function.jsonpath;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.FloatText;
import sluice.values.function.Casts;
import sluice.values.function.number.NumericFunctions;
import sluice.values.json.Json;
import sluice.values.json.JsonText;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** The accessors, methods and arithmetic of paths. */
final class PathSteps {
  static final int MOST_ITEMS = 1 << 22;

  private PathSteps() {}

  static List<Object> member(Object item, String key, PathScope scope) {
    Object value = item instanceof Map<?, ?> members ? members.get(key) : null;
    return value != null
        ? List.of(value)
        : scope.missing(
            SqlState.SQL_JSON_MEMBER_NOT_FOUND,
            item instanceof Map<?, ?>
                ? "JSON object does not contain key \"" + key + "\""
                : "jsonpath member accessor can only be applied to an object");
  }

  static List<Object> members(Object item, PathScope scope) {
    return item instanceof Map<?, ?>
        ? children(item)
        : scope.missing(
            SqlState.SQL_JSON_OBJECT_NOT_FOUND,
            "jsonpath wildcard member accessor can only be applied to an object");
  }

  /** The item and all that lies within it, each before its own parts. */
  static List<Object> descendants(Object item) {
    List<Object> all = new ArrayList<>(List.of(item));
    for (Object child : children(item)) {
      all.addAll(descendants(child));
    }
    return all;
  }

  static List<Object> elements(Object item, PathScope scope) {
    if (item instanceof List<?>) {
      return Json.asArray(item);
    }
    if (!scope.lax()) {
      throw new SqlException(
          SqlState.SQL_JSON_ARRAY_NOT_FOUND,
          "jsonpath array accessor can only be applied to an array");
    }
    return List.of(item);
  }

  static List<Object> range(
      Object item, PathExpression first, PathExpression last, PathScope scope) {
    List<Object> array = elements(item, scope);
    int from = index(first, scope.within(array));
    int to = index(last, scope.within(array));
    if (from < 0 || from > to || to >= array.size()) {
      scope.missing(
          SqlState.INVALID_SQL_JSON_SUBSCRIPT, "jsonpath array subscript is out of bounds");
    }
    int end = Math.min(to, array.size() - 1) + 1;
    return Math.max(from, 0) < end ? array.subList(Math.max(from, 0), end) : List.of();
  }

  static PathExpression method(PathExpression input, String name) {
    return switch (name) {
      case "type" -> input.then(false, (item, scope) -> List.of(JsonText.typeOf(Json.print(item))));
      case "size" ->
          input.then(
              false, (item, scope) -> List.of(BigDecimal.valueOf(elements(item, scope).size())));
      case "abs" -> numeric(input, NumericFunctions::abs, SqlState.NON_NUMERIC_SQL_JSON_ITEM);
      case "floor" -> numeric(input, NumericFunctions::floor, SqlState.NON_NUMERIC_SQL_JSON_ITEM);
      case "ceiling" ->
          numeric(input, NumericFunctions::ceiling, SqlState.NON_NUMERIC_SQL_JSON_ITEM);
      case "double" ->
          input.then(
              true, (item, scope) -> List.of(item instanceof BigDecimal ? item : toDouble(item)));
      case "datetime", "keyvalue" ->
          throw SqlException.unsupported(
              "the JSON path method ." + name + "()",
              "Select the items, and use a cast or jsonb_each on them.");
      default -> throw PathParser.syntaxError(name);
    };
  }

  static PathExpression numeric(
      PathExpression input, UnaryOperator<BigDecimal> function, SqlState otherwise) {
    return input.then(
        true,
        (item, scope) -> {
          if (!(item instanceof BigDecimal number)) {
            throw new SqlException(
                otherwise, "this jsonpath operation can only be applied to a numeric value");
          }
          return List.of(function.apply(number));
        });
  }

  static PathExpression arithmetic(PathExpression left, String symbol, PathExpression right) {
    BinaryOperator<BigDecimal> operator =
        switch (symbol) {
          case "+" -> NumericFunctions::add;
          case "-" -> NumericFunctions::subtract;
          case "*" -> NumericFunctions::multiply;
          case "/" -> NumericFunctions::divide;
          default -> NumericFunctions::remainder;
        };
    SqlState state = SqlState.SINGLETON_SQL_JSON_ITEM_REQUIRED;
    String what = "an operand of jsonpath operator " + symbol;
    return scope ->
        List.of(
            operator.apply(
                number(scope.unwrap(left.items(scope)), state, what),
                number(scope.unwrap(right.items(scope)), state, what)));
  }

  private static int index(PathExpression subscript, PathScope scope) {
    BigInteger index =
        number(
                subscript.items(scope),
                SqlState.INVALID_SQL_JSON_SUBSCRIPT,
                "jsonpath array subscript")
            .toBigInteger();
    if (index.bitLength() >= Integer.SIZE) {
      throw new SqlException(
          SqlState.INVALID_SQL_JSON_SUBSCRIPT, "jsonpath array subscript is out of integer range");
    }
    return index.intValue();
  }

  private static BigDecimal number(List<Object> items, SqlState otherwise, String what) {
    if (items.size() != 1 || !(items.get(0) instanceof BigDecimal number)) {
      throw new SqlException(otherwise, what + " is not a single numeric value");
    }
    return number;
  }

  private static Object toDouble(Object item) {
    try {
      double value = FloatText.parse(item.toString(), Kind.DOUBLE);
      return requireNonNull(
          Casts.apply(value, SqlType.DOUBLE, SqlType.NUMERIC, true, Formats.CANONICAL));
    } catch (SqlException notANumber) {
      throw new SqlException(
          SqlState.NON_NUMERIC_SQL_JSON_ITEM,
          "jsonpath item method .double() can only be applied to a number, or a string that holds one");
    }
  }

  private static List<Object> children(Object item) {
    if (item instanceof Map<?, ?>) {
      return List.copyOf(Json.asObject(item).values());
    }
    return item instanceof List<?> ? Json.asArray(item) : List.of();
  }
}
