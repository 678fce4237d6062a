package sluice.values.function.json;

import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.SqlFunction;
import sluice.values.json.Json;
import sluice.values.json.JsonText;
import sluice.values.plan.Expr;
import sluice.values.type.Kind;

/** Changes jsonb values. */
public final class JsonEditing {
  /** What to do at the end of a path, to an object's key or an array's index. */
  private record Edit(
      BiConsumer<Map<String, Object>, String> onKey, BiConsumer<List<Object>, Long> onIndex) {}

  private JsonEditing() {}

  @SqlFunction(
      value = {"||(jsonb, jsonb) -> jsonb", "jsonb_concat(jsonb, jsonb) -> jsonb"},
      doc = "Merges two objects, or joins anything else into an array.")
  public static String concatenate(String left, String right) {
    Object first = Json.parse(left);
    Object second = Json.parse(right);
    if (first instanceof Map<?, ?> && second instanceof Map<?, ?>) {
      Json.asObject(first).putAll(Json.asObject(second));
      return Json.print(first);
    }
    return Json.print(
        Stream.of(first, second)
            .flatMap(tree -> tree instanceof List<?> elements ? elements.stream() : Stream.of(tree))
            .toList());
  }

  @SqlFunction(value = "-(jsonb, text) -> jsonb", doc = "Removes a key, or a string element.")
  public static String removeKey(String json, String key) {
    return removeKeys(json, List.of(key));
  }

  @SqlFunction(value = "-(jsonb, text[]) -> jsonb", doc = "Removes keys, or string elements.")
  public static String removeKeys(String json, List<?> keys) {
    Object tree = container(json, "delete from");
    (tree instanceof List<?> elements ? elements : Json.asObject(tree).keySet())
        .removeIf(keys::contains);
    return Json.print(tree);
  }

  @SqlFunction(value = "-(jsonb, int4) -> jsonb", doc = "Removes an array's element.")
  public static String removeElement(String json, long index) {
    if (JsonText.isObject(json)) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "cannot delete from object using integer index");
    }
    return removePath(json, List.of(Long.toString(index)));
  }

  @SqlFunction(value = "#-(jsonb, text[]) -> jsonb", doc = "Removes the value at a path.")
  public static String removePath(String json, List<?> path) {
    if (isEmpty(json)) {
      return json;
    }
    return edit(
        container(json, "delete from"),
        path,
        new Edit(
            Map::remove,
            (elements, index) -> {
              if (within(elements, index)) {
                elements.remove(index.intValue());
              }
            }));
  }

  @SqlFunction(
      value = "jsonb_set(jsonb, text[], jsonb, bool='t') -> jsonb",
      doc =
          "Replaces the value at a path; adds it if it is missing, unless the last argument is false.")
  public static String set(String json, List<?> path, String replacement, boolean create) {
    if (!create && isEmpty(json)) {
      return json;
    }
    Object value = Json.parse(replacement);
    return edit(
        container(json, "set path in"),
        path,
        new Edit(
            (members, key) -> {
              if (create || members.containsKey(key)) {
                members.put(key, value);
              }
            },
            (elements, index) -> {
              if (within(elements, index)) {
                elements.set(index.intValue(), value);
              } else if (create) {
                insertAt(elements, index, value);
              }
            }));
  }

  @SqlFunction(
      value = "jsonb_insert(jsonb, text[], jsonb, bool='f') -> jsonb",
      doc = "Inserts a value at a path; after an array's element if the last argument is true.")
  public static String insert(String json, List<?> path, String addition, boolean after) {
    Object value = Json.parse(addition);
    return edit(
        container(json, "set path in"),
        path,
        new Edit(
            (members, key) -> {
              if (members.putIfAbsent(key, value) != null) {
                throw new SqlException(
                        SqlState.INVALID_PARAMETER_VALUE, "cannot replace existing key")
                    .withHint("Try using the function jsonb_set to replace key value.");
              }
            },
            (elements, index) -> insertAt(elements, after ? index + 1 : index, value)));
  }

  @SqlFunction(
      value = {"json_strip_nulls(json) -> json", "jsonb_strip_nulls(jsonb) -> jsonb"},
      doc = "Removes the keys whose value is null, at every level.")
  public static String stripNulls(String json, Expr.Call call) {
    return call.type().kind() == Kind.JSONB
        ? Json.canonical(withoutNulls(json))
        : withoutNulls(json.strip());
  }

  @SqlFunction(value = "jsonb_pretty(jsonb) -> text", doc = "The value as indented text.")
  public static String pretty(String json) {
    return Json.indented(Json.parse(json));
  }

  private static String withoutNulls(String json) {
    boolean object = JsonText.isObject(json);
    if (!object && !JsonText.isArray(json)) {
      return json;
    }
    StringJoiner out = object ? new StringJoiner(",", "{", "}") : new StringJoiner(",", "[", "]");
    for (JsonText.Member member : JsonText.members(json)) {
      if (!object || !member.value().equals("null")) {
        out.add((object ? Json.quote(member.key()) + ":" : "") + withoutNulls(member.value()));
      }
    }
    return out.toString();
  }

  private static String edit(Object root, List<?> path, Edit edit) {
    Object tree = root;
    for (int level = 1; level <= path.size() && tree != null; level++) {
      String step = (String) path.get(level - 1);
      if (step == null) {
        throw new SqlException(
            SqlState.NULL_VALUE_NOT_ALLOWED, "path element at position " + level + " is null");
      }
      boolean last = level == path.size();
      if (tree instanceof Map<?, ?> members) {
        if (last) {
          edit.onKey().accept(Json.asObject(tree), step);
        }
        tree = members.get(step);
      } else if (tree instanceof List<?> elements) {
        Long given = JsonAccess.index(step);
        if (given == null) {
          throw new SqlException(
              SqlState.INVALID_TEXT_REPRESENTATION,
              "path element at position " + level + " is not an integer: \"" + step + "\"");
        }
        long index = given < 0 ? given + elements.size() : given;
        if (last) {
          edit.onIndex().accept(Json.asArray(tree), index);
        }
        tree = within(elements, index) ? elements.get((int) index) : null;
      } else {
        break;
      }
    }
    return Json.print(root);
  }

  private static Object container(String json, String action) {
    Object tree = Json.parse(json);
    if (Json.isScalar(tree)) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "cannot " + action + " scalar");
    }
    return tree;
  }

  /** Postgres does not look at the path when there is nothing to change. */
  private static boolean isEmpty(String json) {
    return json.equals("[]") || json.equals("{}");
  }

  private static boolean within(List<?> elements, long index) {
    return index >= 0 && index < elements.size();
  }

  private static void insertAt(List<Object> elements, long index, Object value) {
    elements.add((int) Math.max(0, Math.min(index, elements.size())), value);
  }
}
