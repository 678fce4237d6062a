package sluice.connectors.encode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.connectors.CopyOptions;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.Values;
import sluice.values.format.TextFormat;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** Writes a row as the whole of a message, or of its key. */
public interface MessageEncoder {
  byte @Nullable [] write(Batch rows, int row);

  /** One record of {@code COPY}, without its line end. */
  static MessageEncoder of(CopyOptions options, List<Field> fields, Formats formats) {
    Encoder encoder = Encoder.of(options, fields, formats);
    ByteWriter out = new ByteWriter();
    return (rows, row) -> {
      encoder.writeRow(rows, row, out.clear());
      return out.truncate(out.size() - 1).toArray();
    };
  }

  /**
   * The only column: the bytes of a {@code bytea}, the text of any other type, and null for NULL.
   */
  static MessageEncoder raw(SqlType type, Formats formats) {
    return (rows, row) -> {
      Object value = Values.get(type, rows.column(0), row);
      if (value == null) {
        return null;
      }
      return value instanceof byte[] bytes
          ? bytes
          : TextFormat.format(type, value, formats).getBytes(UTF_8);
    };
  }
}
