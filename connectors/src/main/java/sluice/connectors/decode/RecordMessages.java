package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import sluice.connectors.CopyOptions;
import sluice.connectors.Format;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Formats;

/** Reads messages with the readers of {@code COPY}. A JSON object may span lines. */
final class RecordMessages implements MessageDecoder {
  private static final byte[] BYTE_ORDER_MARK = "\ufeff".getBytes(UTF_8);

  private final RecordFormat format;
  private final boolean json;
  private final ByteWriter input = new ByteWriter();
  private final Extent record = new Extent();

  RecordMessages(CopyOptions options, Formats formats, RecordShape shape) {
    json = options.format() == Format.JSON;
    format =
        json
            ? new JsonRecords(options, formats, shape, new LineEnds())
            : new DelimitedRecords(options, formats, shape, new LineEnds());
  }

  @Override
  public void read(byte[] message, BatchBuilder rows) {
    int end = input.clear().write(message).extend(Words.SPARE);
    byte[] data = input.array();
    int mark = BYTE_ORDER_MARK.length;
    record.start = end >= mark && Arrays.equals(data, 0, mark, BYTE_ORDER_MARK, 0, mark) ? mark : 0;
    if (json) {
      record.set(end, end, 1);
    } else {
      format.scan(data, end, true, record);
    }
    if (!format.read(data, record, rows)) {
      throw new SqlException(SqlState.BAD_COPY_FILE_FORMAT, "message holds no record");
    }
    if (record.next < end) {
      throw new SqlException(SqlState.BAD_COPY_FILE_FORMAT, "message holds more than one record");
    }
  }
}
