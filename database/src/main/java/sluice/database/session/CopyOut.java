package sluice.database.session;

import java.util.Map;
import sluice.connectors.CopyOptions;
import sluice.connectors.Format;
import sluice.connectors.encode.Encoder;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;

/** Carries out {@code COPY TO STDOUT}. Each record is sent by itself, as clients expect. */
final class CopyOut {
  private final Encoder encoder;
  private final Client.CopySink sink;
  private final ByteWriter record = new ByteWriter();

  private CopyOut(Encoder encoder, Client.CopySink sink) {
    this.encoder = encoder;
    this.sink = sink;
  }

  /** Returns the number of rows sent. */
  static long run(Cursor rows, Map<String, String> written, SessionContext context) {
    CopyOptions options = CopyOptions.forOutput(written, rows.fields());
    Encoder encoder = Encoder.of(options, rows.fields(), context.scope().formats());
    boolean binary = options.format() == Format.BINARY;
    CopyOut copy = new CopyOut(encoder, context.client().copyOut(binary, rows.fields().size()));
    encoder.writeHeader(copy.record);
    // Clients look for the binary header in the same message as the first row.
    if (!binary) {
      copy.send();
    }
    long count =
        rows.drain(Cursor.ALL, copy::write, context.client()::flush, context.cancellation());
    encoder.writeTrailer(copy.record);
    copy.send();
    copy.sink.finish();
    return count;
  }

  private void write(Batch batch) {
    for (int row = 0; row < batch.size(); row++) {
      encoder.writeRow(batch, row, record);
      send();
    }
  }

  private void send() {
    if (record.size() > 0) {
      sink.write(record);
      record.clear();
    }
  }
}
