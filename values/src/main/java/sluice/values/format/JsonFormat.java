package sluice.values.format;

import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.json.Json;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Writes SQL values as JSON, as {@code to_json} does. */
public final class JsonFormat {
  private static final Pattern WHOLE_HOURS =
      Pattern.compile("(:\\d\\d(?:\\.\\d+)?[+-]\\d\\d)( BC)?$");

  private JsonFormat() {}

  public static String format(SqlType type, @Nullable Object value, Formats formats) {
    if (value == null) {
      return "null";
    }
    if (value instanceof List<?> elements) {
      StringJoiner out = new StringJoiner(",", "[", "]");
      elements.forEach(element -> out.add(format(Types.element(type), element, formats)));
      return out.toString();
    }
    String text = scalar(type, value, formats);
    boolean bare =
        switch (type.kind()) {
          case BOOLEAN, SMALLINT, INTEGER, BIGINT, NUMERIC, JSON, JSONB -> true;
          case REAL, DOUBLE -> Double.isFinite((Double) value);
          default -> false;
        };
    return bare ? text : Json.quote(text);
  }

  /** The text of a value inside JSON, before any quoting. */
  public static String scalar(SqlType type, Object value, Formats formats) {
    if (value instanceof Boolean) {
      return value.toString();
    }
    String text = TextFormat.format(type, value, formats);
    return type.isTimestamp()
        ? WHOLE_HOURS.matcher(text.replaceFirst(" ", "T")).replaceFirst("$1:00$2")
        : text;
  }
}
