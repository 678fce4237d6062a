package sluice.values.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.json.Json;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/**
 * Writes whole rows as jsonb objects, for side tables and dead letters. It never fails. A name that
 * repeats gets a number, so that no column is lost.
 */
public final class RowJson {
  private final List<Member> members = new ArrayList<>();

  /** {@code head} is all that comes before the value. */
  private record Member(byte[] head, int column, ValueWriter value) {}

  /** A writer of all the fields. */
  public RowJson(List<Field> fields, Formats formats) {
    this(fields, field -> true, formats);
  }

  public RowJson(List<Field> fields, Predicate<Field> shown, Formats formats) {
    Map<String, Object> columns = Json.newObject();
    for (int c = 0; c < fields.size(); c++) {
      String name = fields.get(c).name();
      for (int copy = 2; columns.containsKey(name); copy++) {
        name = fields.get(c).name() + "_" + copy;
      }
      if (shown.test(fields.get(c))) {
        columns.put(name, c);
      }
    }
    columns.forEach(
        (name, column) ->
            members.add(
                new Member(
                    ((members.isEmpty() ? "" : ", ") + Json.quote(name) + ": ").getBytes(UTF_8),
                    (Integer) column,
                    writer(fields.get((Integer) column).type(), formats))));
  }

  /** One row alone. */
  public static byte[] of(List<Field> fields, Batch batch, int row, Formats formats) {
    return new RowJson(fields, formats).write(batch, row, new ByteWriter()).toArray();
  }

  public ByteWriter write(Batch batch, int row, ByteWriter out) {
    out.writeByte('{');
    for (Member member : members) {
      out.write(member.head);
      Column column = batch.column(member.column);
      if (column.isNull(row)) {
        out.writeByte('n').writeByte('u').writeByte('l').writeByte('l');
      } else {
        member.value.write(column, row, out);
      }
    }
    return out.writeByte('}');
  }

  /** Every row, as a column of {@code jsonb}. */
  public Column column(Batch rows) {
    BytesColumn.Builder values = new BytesColumn.Builder(rows.size());
    for (int row = 0; row < rows.size(); row++) {
      write(rows, row, values.open());
      values.close();
    }
    return values.build();
  }

  private static ValueWriter writer(SqlType type, Formats formats) {
    ValueWriter text = TextFormat.writer(type, formats);
    ValueWriter general =
        (column, row, out) ->
            out.write(
                jsonb(JsonFormat.format(type, Values.get(type, column, row), formats))
                    .getBytes(UTF_8));
    return switch (type.kind()) {
      case SMALLINT, INTEGER, BIGINT, NUMERIC -> text;
      case TEXT, VARCHAR, DATE, TIME, UUID ->
          (column, row, out) -> {
            int start = out.size();
            text.write(column, row, out.writeByte('"'));
            if (needsEscapes(out, start + 1)) {
              general.write(column, row, out.truncate(start));
            } else {
              out.writeByte('"');
            }
          };
      case TIMESTAMP, TIMESTAMPTZ ->
          (column, row, out) -> {
            int start = out.size();
            text.write(column, row, out.writeByte('"'));
            if (!makeIso(out, start + 1)) {
              general.write(column, row, out.truncate(start));
            }
          };
      default -> general;
    };
  }

  private static boolean needsEscapes(ByteWriter out, int from) {
    byte[] bytes = out.array();
    for (int at = from; at < out.size(); at++) {
      if (bytes[at] == '"' || bytes[at] == '\\' || (bytes[at] & 0xff) < ' ') {
        return true;
      }
    }
    return false;
  }

  /**
   * Gives an ordinary timestamp its {@code T}, the minutes of its offset, and its closing quote.
   */
  private static boolean makeIso(ByteWriter out, int from) {
    byte[] bytes = out.array();
    int end = out.size();
    if (end - from < "0000-00-00 00:00:00".length()
        || bytes[from + 10] != ' '
        || bytes[end - 1] == 'C') {
      return false;
    }
    bytes[from + 10] = 'T';
    if (bytes[end - 3] == '+' || bytes[end - 3] == '-') {
      out.writeByte(':').writeByte('0').writeByte('0');
    }
    out.writeByte('"');
    return true;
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
