package sluice.values.function.json;

import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.Memo;
import sluice.values.function.SqlFunction;
import sluice.values.json.Json;
import sluice.values.json.JsonOrder;
import sluice.values.json.JsonText;
import sluice.values.plan.Expr;
import sluice.values.type.Kind;

/** Reads parts of JSON values, and tests them. */
public final class JsonAccess {
  private static final Pattern INDEX = Pattern.compile("\\s*[+-]?\\d{1,10}");

  private JsonAccess() {}

  @SqlFunction(
      value = {"->(json, text) -> json", "->(jsonb, text) -> jsonb"},
      doc = "The value of an object's key.")
  public static @Nullable String field(String json, String key) {
    return JsonText.field(json, key);
  }

  @SqlFunction(
      value = "->>(json|jsonb, text) -> text",
      doc = "The value of an object's key, as text.")
  public static @Nullable String fieldText(String json, String key) {
    return JsonText.toText(field(json, key));
  }

  @SqlFunction(
      value = {"->(json, int4) -> json", "->(jsonb, int4) -> jsonb"},
      doc = "An array's element, counted from 0, or from the end if negative.")
  public static @Nullable String element(String json, long index, Expr.Call call) {
    // To Postgres, a lone jsonb scalar is an array of one.
    boolean lone =
        call.operands().get(0).type().kind() == Kind.JSONB
            && !JsonText.isArray(json)
            && !JsonText.isObject(json);
    return JsonText.element(lone ? "[" + json + "]" : json, index);
  }

  @SqlFunction(value = "->>(json|jsonb, int4) -> text", doc = "An array's element, as text.")
  public static @Nullable String elementText(String json, long index, Expr.Call call) {
    return JsonText.toText(element(json, index, call));
  }

  @SqlFunction(
      value = {
        "#>(json, text[]) -> json",
        "#>(jsonb, text[]) -> jsonb",
        "json_extract_path(json, text...) -> json",
        "jsonb_extract_path(jsonb, text...) -> jsonb"
      },
      doc = "The value at a path of keys and indexes.")
  public static @Nullable String path(String json, List<@Nullable String> path) {
    String found = json.strip();
    for (String step : path) {
      if (found == null || step == null) {
        return null;
      }
      Long index = JsonText.isArray(found) ? index(step) : null;
      found = index == null ? JsonText.field(found, step) : JsonText.element(found, index);
    }
    return found;
  }

  @SqlFunction(
      value = {
        "#>>(json|jsonb, text[]) -> text",
        "json_extract_path_text(json, text...) -> text",
        "jsonb_extract_path_text(jsonb, text...) -> text"
      },
      doc = "The value at a path, as text.")
  public static @Nullable String pathText(String json, List<@Nullable String> path) {
    return JsonText.toText(path(json, path));
  }

  @SqlFunction(
      value = {"json_typeof(json) -> text", "jsonb_typeof(jsonb) -> text"},
      doc = "`object`, `array`, `string`, `number`, `boolean` or `null`.")
  public static String typeOf(String json) {
    return JsonText.typeOf(json);
  }

  @SqlFunction(
      value = {"json_array_length(json) -> int4", "jsonb_array_length(jsonb) -> int4"},
      doc = "The number of elements.")
  public static long length(String json) {
    if (!JsonText.isArray(json)) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "cannot get array length of a " + (JsonText.isObject(json) ? "non-array" : "scalar"));
    }
    return JsonText.members(json).size();
  }

  @SqlFunction(value = "@>(jsonb, jsonb) -> bool", doc = "Whether the first contains the second.")
  public static boolean contains(String whole, String part, Memo<String, Object> parts) {
    return JsonOrder.contains(Json.parse(whole), parts.get(part, Json::parse));
  }

  @SqlFunction(value = "<@(jsonb, jsonb) -> bool", doc = "Whether the second contains the first.")
  public static boolean containedIn(String part, String whole, Memo<String, Object> parts) {
    return contains(whole, part, parts);
  }

  @SqlFunction(
      value = {"?(jsonb, text) -> bool", "jsonb_exists(jsonb, text) -> bool"},
      doc = "Whether the text is a key or a string element at the top level.")
  public static boolean has(String json, String key) {
    if (JsonText.isObject(json)) {
      return field(json, key) != null;
    }
    String quoted = Json.quote(key);
    return json.equals(quoted)
        || JsonText.members(json).stream().anyMatch(member -> member.value().equals(quoted));
  }

  @SqlFunction(
      value = {"?|(jsonb, text[]) -> bool", "jsonb_exists_any(jsonb, text[]) -> bool"},
      doc = "Whether `?` holds for any of the texts.")
  public static boolean hasAny(String json, List<@Nullable String> keys) {
    return keys.stream().anyMatch(key -> key != null && has(json, key));
  }

  @SqlFunction(
      value = {"?&(jsonb, text[]) -> bool", "jsonb_exists_all(jsonb, text[]) -> bool"},
      doc = "Whether `?` holds for all of the texts.")
  public static boolean hasAll(String json, List<@Nullable String> keys) {
    return keys.stream().allMatch(key -> key == null || has(json, key));
  }

  @SqlFunction(
      value = {
        "json_array_elements(json) -> setof value json",
        "jsonb_array_elements(jsonb) -> setof value jsonb"
      },
      doc = "An array's elements, as rows.")
  public static Iterator<?> elements(String json) {
    return arrayMembers(json).map(JsonText.Member::value).iterator();
  }

  @SqlFunction(
      value = {
        "json_array_elements_text(json) -> setof value text",
        "jsonb_array_elements_text(jsonb) -> setof value text"
      },
      doc = "An array's elements, as rows of text.")
  public static Iterator<?> elementTexts(String json) {
    return arrayMembers(json).map(member -> JsonText.toText(member.value())).iterator();
  }

  @SqlFunction(
      value = {
        "json_each(json) -> setof key text, value json",
        "jsonb_each(jsonb) -> setof key text, value jsonb"
      },
      doc = "An object's members, as rows.")
  public static Iterator<?> each(String json, Expr.Call call) {
    return objectMembers(json, call)
        .map(member -> new Object[] {member.key(), member.value()})
        .iterator();
  }

  @SqlFunction(
      value = {
        "json_each_text(json) -> setof key text, value text",
        "jsonb_each_text(jsonb) -> setof key text, value text"
      },
      doc = "An object's members, as rows of text.")
  public static Iterator<?> eachText(String json, Expr.Call call) {
    return objectMembers(json, call)
        .map(member -> new Object[] {member.key(), JsonText.toText(member.value())})
        .iterator();
  }

  @SqlFunction(
      value = {"json_object_keys(json) -> setof text", "jsonb_object_keys(jsonb) -> setof text"},
      doc = "An object's keys, as rows.")
  public static Iterator<?> keys(String json, Expr.Call call) {
    return objectMembers(json, call).map(JsonText.Member::key).iterator();
  }

  /** A step of a path as an array index, if it is one. */
  static @Nullable Long index(String step) {
    return INDEX.matcher(step).matches() ? Long.valueOf(step.strip()) : null;
  }

  private static Stream<JsonText.Member> arrayMembers(String json) {
    if (!JsonText.isArray(json)) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "cannot extract elements from " + (JsonText.isObject(json) ? "an object" : "a scalar"));
    }
    return JsonText.members(json).stream();
  }

  private static Stream<JsonText.Member> objectMembers(String json, Expr.Call call) {
    if (!JsonText.isObject(json)) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "cannot call " + call.name() + " on a non-object");
    }
    return JsonText.members(json).stream();
  }
}
