package sluice.connectors.encode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.List;
import sluice.connectors.CopyOptions;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.format.RowJson;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/** Writes rows as the records of one format. */
public interface Encoder {
  static Encoder of(CopyOptions options, List<Field> fields, Formats formats) {
    Encoder encoder =
        switch (options.format()) {
          case TEXT, CSV -> new DelimitedEncoder(options, fields, formats);
          case JSON -> {
            RowJson json = new RowJson(fields, formats);
            yield (batch, row, out) -> json.write(batch, row, out).writeByte('\n');
          }
          case BINARY -> new BinaryEncoder(fields);
        };
    Charset encoding = options.encoding();
    return encoding == null || encoding.equals(UTF_8)
        ? encoder
        : new TranscodingEncoder(encoder, encoding);
  }

  /** Writes what comes before the first row, if anything does. */
  default void writeHeader(ByteWriter out) {}

  /** Writes one record, with its line end. */
  void writeRow(Batch batch, int row, ByteWriter out);

  /** Writes what comes after the last row, if anything does. */
  default void writeTrailer(ByteWriter out) {}
}
