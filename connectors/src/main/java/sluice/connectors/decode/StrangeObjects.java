package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import sluice.values.Lists;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.json.Json;
import sluice.values.json.JsonText;

/** Explains a JSON object none of whose keys names a column. */
public final class StrangeObjects {
  private static final int MOST_SHOWN = 8;

  /** Debezium has a row two levels down, in {@code payload.after}. */
  private static final int DEEPEST = 3;

  private StrangeObjects() {}

  /** The error for an object in valid JSON. */
  public static SqlException refuse(byte[] data, int from, int to, List<String> columns) {
    Map<String, String> members = members(new String(data, from, to - from, UTF_8));
    SqlException error =
        new SqlException(SqlState.BAD_COPY_FILE_FORMAT, "no key of the object names a column")
            .withDetail(
                "Its keys are "
                    + list(List.copyOf(members.keySet()))
                    + ", and the columns are "
                    + list(columns)
                    + ".");
    List<String> path = pathToRow(members, new JsonKeys(columns), columns.size(), DEEPEST);
    if (path.isEmpty()) {
      return error;
    }
    String type = members.getOrDefault(path.get(0), "").startsWith("{") ? "jsonb" : "text";
    return error.withHint(
        "It looks like an envelope, with the row in \"%s\". Declare a %s column \"%s\", and take the values from it in generated columns or in a query."
            .formatted(String.join(".", path), type, path.get(0)));
  }

  /** The keys that lead to the last inner object which names a column, or none. */
  private static List<String> pathToRow(
      Map<String, String> members, JsonKeys keys, int width, int depth) {
    List<String> path = List.of();
    int most = 1;
    for (Map.Entry<String, String> member : members.entrySet()) {
      Map<String, String> inner = members(member.getValue());
      long named =
          inner.keySet().stream()
              .map(key -> key.getBytes(UTF_8))
              .filter(
                  key -> keys.find(key, 0, key.length, 0, new JsonKeys.Fit[width]) != JsonKeys.NONE)
              .count();
      List<String> below =
          named == 0 && depth > 1 ? pathToRow(inner, keys, width, depth - 1) : List.of();
      if (Math.max(named, below.isEmpty() ? 0 : 1) >= most) {
        most = (int) Math.max(named, 1);
        path = Lists.concat(List.of(member.getKey()), below);
      }
    }
    return path;
  }

  /** The members of an object, or of one in a string, as some queues wrap it; otherwise none. */
  private static Map<String, String> members(String json) {
    Map<String, String> members = new LinkedHashMap<>();
    try {
      String object =
          json.startsWith("\"{")
              ? Json.checked(requireNonNull(JsonText.toText(json)))
              : json.strip();
      if (JsonText.isObject(object)) {
        JsonText.members(object).forEach(member -> members.put(member.key(), member.value()));
      }
    } catch (SqlException notAnObject) {
      members.clear();
    }
    // The empty key holds the loader's origin, and is none of the user's.
    members.remove("");
    return members;
  }

  private static String list(List<String> names) {
    return names.stream()
        .limit(MOST_SHOWN)
        .map(name -> name.getBytes(UTF_8))
        .map(name -> Hints.excerpt(name, 0, name.length))
        .collect(Collectors.joining(", ", "", names.size() > MOST_SHOWN ? ", ..." : ""));
  }
}
