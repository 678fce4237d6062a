package sluice.engine.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import sluice.engine.column.Batch;
import sluice.engine.error.SqlException;
import sluice.engine.json.Json;
import sluice.engine.type.Field;
import sluice.engine.type.Formats;
import sluice.engine.type.Values;

/** Writes a whole row as a jsonb object, for side tables and dead letters. */
public final class RowJson {
  private RowJson() {}

  /** Never fails. A name that repeats gets a number, so that no column is lost. */
  public static byte[] of(List<Field> fields, Batch batch, int row, Formats formats) {
    Map<String, Object> names = Json.newObject();
    for (int c = 0; c < fields.size(); c++) {
      Field field = fields.get(c);
      String name = field.name();
      for (int copy = 2; names.containsKey(name); copy++) {
        name = field.name() + "_" + copy;
      }
      names.put(
          name,
          jsonb(
              JsonFormat.format(
                  field.type(), Values.get(field.type(), batch.column(c), row), formats)));
    }
    StringJoiner out = new StringJoiner(", ", "{", "}");
    names.forEach((name, value) -> out.add(Json.quote(name) + ": " + value));
    return out.toString().getBytes(UTF_8);
  }

  /** JSON that jsonb cannot hold one level down, such as an escaped NUL, is kept as a string. */
  private static String jsonb(String json) {
    if (json.startsWith("\"") && !json.contains("\\")) {
      return json;
    }
    try {
      String nested = Json.canonical("[" + json + "]");
      return nested.substring(1, nested.length() - 1);
    } catch (SqlException refused) {
      return Json.quote(json);
    }
  }
}
