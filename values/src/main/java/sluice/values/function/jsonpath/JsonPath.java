package sluice.values.function.jsonpath;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.Memo;
import sluice.values.function.SqlFunction;
import sluice.values.json.Json;
import sluice.values.json.JsonText;

/** A parsed path, and the functions that query a document with one. */
public final class JsonPath {
  /** A document, a path, an object of variables, and whether to silence errors in the document. */
  private static final String QUERY = "(jsonb, text, jsonb='{}', bool='f') -> ";

  private final PathExpression expression;
  private final boolean lax;

  JsonPath(PathExpression expression, boolean lax) {
    this.expression = expression;
    this.lax = lax;
  }

  @SqlFunction(
      value = "jsonb_path_query" + QUERY + "setof jsonb",
      doc =
          "The items at a path, given its variables; errors are silenced if the last argument is true.")
  public static Iterator<?> query(
      String json, String path, String variables, boolean silent, Memo<String, JsonPath> memo) {
    return orNone(items(json, path, variables, silent, memo)).stream().map(Json::print).iterator();
  }

  @SqlFunction(
      value = "jsonb_path_query_array" + QUERY + "jsonb",
      doc = "The items at a path, as an array.")
  public static String queryArray(
      String json, String path, String variables, boolean silent, Memo<String, JsonPath> memo) {
    return Json.print(orNone(items(json, path, variables, silent, memo)));
  }

  @SqlFunction(
      value = "jsonb_path_query_first" + QUERY + "jsonb",
      doc = "The first item at a path.")
  public static @Nullable String queryFirst(
      String json, String path, String variables, boolean silent, Memo<String, JsonPath> memo) {
    return orNone(items(json, path, variables, silent, memo)).stream()
        .findFirst()
        .map(Json::print)
        .orElse(null);
  }

  @SqlFunction(value = "jsonb_path_exists" + QUERY + "bool", doc = "Whether a path gives any item.")
  public static @Nullable Boolean exists(
      String json, String path, String variables, boolean silent, Memo<String, JsonPath> memo) {
    List<Object> items = items(json, path, variables, silent, memo);
    return items == null ? null : !items.isEmpty();
  }

  @SqlFunction(
      value = "@?(jsonb, text) -> bool",
      doc = "Whether a path gives any item; NULL on an error in the document.")
  public static @Nullable Boolean existsSilently(
      String json, String path, Memo<String, JsonPath> memo) {
    return exists(json, path, "{}", true, memo);
  }

  @SqlFunction(
      value = "jsonb_path_match" + QUERY + "bool",
      doc = "The value of a path that is a condition.")
  public static @Nullable Boolean match(
      String json, String path, String variables, boolean silent, Memo<String, JsonPath> memo) {
    List<Object> items = orNone(items(json, path, variables, silent, memo));
    if (items.size() == 1 && items.get(0) instanceof Boolean truth) {
      return truth;
    }
    if (!silent && !items.equals(List.of(Json.NULL))) {
      throw new SqlException(
          SqlState.SINGLETON_SQL_JSON_ITEM_REQUIRED, "single boolean result is expected");
    }
    return null;
  }

  @SqlFunction(
      value = "@@(jsonb, text) -> bool",
      doc = "The value of a path that is a condition; NULL on an error in the document.")
  public static @Nullable Boolean matchSilently(
      String json, String path, Memo<String, JsonPath> memo) {
    return match(json, path, "{}", true, memo);
  }

  /** Null stands for an error that was silenced. */
  private static @Nullable List<Object> items(
      String json, String text, String variables, boolean silent, Memo<String, JsonPath> memo) {
    JsonPath path = memo.get(text, PathParser::parse);
    if (!JsonText.isObject(variables)) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "\"vars\" argument is not an object");
    }
    Object root = Json.parse(json);
    try {
      return path.expression.items(
          new PathScope(root, Json.asObject(Json.parse(variables)), root, -1, path.lax));
    } catch (SqlException error) {
      if (!silent || !PathConditions.blamesDocument(error)) {
        throw error;
      }
      return null;
    }
  }

  private static List<Object> orNone(@Nullable List<Object> items) {
    return items == null ? List.of() : items;
  }
}
