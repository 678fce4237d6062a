package sluice.values.function.json;

import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.JsonFormat;
import sluice.values.function.SqlFunction;
import sluice.values.json.Json;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** Makes JSON from SQL values. */
public final class JsonBuilding {
  private static final String ARRAY = "An array of the arguments.";
  private static final String OBJECT = "An object from alternating keys and values.";

  private JsonBuilding() {}

  @SqlFunction(
      value = {
        "to_json(anyelement) -> json",
        "to_jsonb(anyelement) -> jsonb",
        "array_to_json(anyarray) -> json"
      },
      doc = "The value as JSON.")
  public static String toJson(Object value, Expr.Call call, Formats formats) {
    return result(JsonFormat.format(call.operands().get(0).type(), value, formats), call);
  }

  @SqlFunction(
      value = {"json_build_array() -> json", "jsonb_build_array() -> jsonb"},
      doc = ARRAY)
  public static String emptyArray() {
    return "[]";
  }

  @SqlFunction(
      value = {"json_build_array(any...) -> json", "jsonb_build_array(any...) -> jsonb"},
      doc = ARRAY)
  public static String array(List<@Nullable Object> values, Expr.Call call, Formats formats) {
    StringJoiner out = new StringJoiner(", ", "[", "]");
    for (int i = 0; i < values.size(); i++) {
      out.add(JsonFormat.format(call.operands().get(i).type(), values.get(i), formats));
    }
    return result(out.toString(), call);
  }

  @SqlFunction(
      value = {"json_build_object() -> json", "jsonb_build_object() -> jsonb"},
      doc = OBJECT)
  public static String emptyObject() {
    return "{}";
  }

  @SqlFunction(
      value = {"json_build_object(any...) -> json", "jsonb_build_object(any...) -> jsonb"},
      doc = OBJECT)
  public static String object(List<@Nullable Object> values, Expr.Call call, Formats formats) {
    if (values.size() % 2 != 0) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE, "argument list must have even number of elements")
          .withHint(
              "The arguments of "
                  + call.name()
                  + "() must consist of alternating keys and values.");
    }
    return object(values, Exprs.types(call.operands()), call, formats);
  }

  @SqlFunction(
      value = "_row_to_json(any...) -> json",
      doc =
          "Serves row_to_json, to_json and json_agg of a whole row, which they write without spaces.")
  public static String row(List<@Nullable Object> namesAndValues, Expr.Call call, Formats formats) {
    StringJoiner out = new StringJoiner(",", "{", "}");
    for (int i = 1; i < namesAndValues.size(); i += 2) {
      out.add(
          Json.quote(String.valueOf(namesAndValues.get(i - 1)))
              + ":"
              + JsonFormat.format(call.operands().get(i).type(), namesAndValues.get(i), formats));
    }
    return result(out.toString(), call);
  }

  @SqlFunction(
      value = {"json_object(text[]) -> json", "jsonb_object(text[]) -> jsonb"},
      doc = OBJECT)
  public static String objectOfTexts(List<@Nullable Object> texts, Expr.Call call) {
    if (texts.size() % 2 != 0) {
      throw new SqlException(
          SqlState.ARRAY_SUBSCRIPT_ERROR, "array must have even number of elements");
    }
    return object(texts, Collections.nCopies(texts.size(), SqlType.TEXT), call, Formats.CANONICAL);
  }

  @SqlFunction(
      value = {"json_object(text[], text[]) -> json", "jsonb_object(text[], text[]) -> jsonb"},
      doc = "An object from keys and their values.")
  public static String objectOfTexts(
      List<@Nullable Object> keys, List<@Nullable Object> values, Expr.Call call) {
    if (keys.size() != values.size()) {
      throw new SqlException(SqlState.ARRAY_SUBSCRIPT_ERROR, "mismatched array dimensions");
    }
    return objectOfTexts(
        IntStream.range(0, keys.size() * 2)
            .mapToObj(i -> (i % 2 == 0 ? keys : values).get(i / 2))
            .toList(),
        call);
  }

  private static String object(
      List<@Nullable Object> values, List<SqlType> types, Expr.Call call, Formats formats) {
    StringJoiner out = new StringJoiner(", ", "{", "}");
    for (int i = 0; i < values.size(); i += 2) {
      Object key = values.get(i);
      Kind kind = types.get(i).kind();
      if (key == null) {
        throw new SqlException(
            call.name().endsWith("build_object")
                ? SqlState.INVALID_PARAMETER_VALUE
                : SqlState.NULL_VALUE_NOT_ALLOWED,
            "null value not allowed for object key");
      }
      if (kind == Kind.ARRAY || kind == Kind.JSON || kind == Kind.JSONB) {
        throw new SqlException(
            SqlState.INVALID_PARAMETER_VALUE,
            "key value must be scalar, not array, composite, or json");
      }
      out.add(
          Json.quote(JsonFormat.scalar(types.get(i), key, formats))
              + " : "
              + JsonFormat.format(types.get(i + 1), values.get(i + 1), formats));
    }
    return result(out.toString(), call);
  }

  private static String result(String json, Expr.Call call) {
    return call.type().kind() == Kind.JSONB ? Json.canonical(json) : Json.checked(json);
  }

  @SqlFunction(
      value = "_whole_row(json) -> json",
      doc = "Tells json_agg that its argument is a row, which starts a line.")
  public static String wholeRow(String row) {
    return row;
  }
}
