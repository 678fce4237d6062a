package sluice.loader.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.loader.plan.Reading;
import sluice.loader.read.Cell;
import sluice.loader.read.Row;
import sluice.loader.read.Source;
import sluice.values.bytes.ByteWriter;

/** Sends separated values as CSV. */
final class CsvPacker extends Packer {
  private final char delimiter;
  private final boolean keepsDelimiter;

  CsvPacker(Source source, Map<Integer, Reading> readings, char ofFile) {
    super(source, readings);
    keepsDelimiter = ",;\t|".indexOf(ofFile) >= 0;
    delimiter = keepsDelimiter ? ofFile : ',';
  }

  @Override
  String options() {
    return "FORMAT csv, DELIMITER '" + delimiter + "'";
  }

  @Override
  boolean isPlain(Row row) {
    // A line that starts with a backslash may be the mark that ends the data.
    if (!keepsDelimiter || !row.isTidy() || row.data()[row.start()] == '\\') {
      return false;
    }
    for (int index = 0; index < row.size(); index++) {
      Cell cell = row.cell(index);
      Reading reading = reading(cell);
      if (reading == null || !reading.isPlain(cell)) {
        return false;
      }
    }
    return true;
  }

  @Override
  void rewrite(Row row, ByteWriter out) {
    int written = 0;
    for (int index = 0; index < row.size(); index++) {
      Cell cell = row.cell(index);
      Reading reading = reading(cell);
      if (reading != null) {
        if (written++ > 0) {
          out.writeByte(delimiter);
        }
        write(cell, reading, out);
      }
    }
    for (written = Math.max(written, 1); written < columns().size(); written++) {
      out.writeByte(delimiter);
    }
  }

  @Override
  void prefix(byte[] origin, byte @Nullable [] record, ByteWriter out) {
    out.write(origin);
    if (record != null) {
      out.writeByte(delimiter).write(record);
    }
  }

  private void write(Cell cell, Reading reading, ByteWriter out) {
    if (cell.form() == Cell.Form.NULL) {
      return;
    }
    if (reading.isPlain(cell)) {
      write(cell.data(), cell.from(), cell.to(), out);
      return;
    }
    String value = reading.respell(cell);
    if (value != null) {
      byte[] bytes = value.getBytes(UTF_8);
      write(bytes, 0, bytes.length, out);
    }
  }

  private void write(byte[] data, int from, int to, ByteWriter out) {
    boolean bare = from < to && data[from] != '\\';
    for (int at = from; bare && at < to; at++) {
      bare = data[at] != delimiter && data[at] != '"' && data[at] != '\n' && data[at] != '\r';
    }
    if (bare) {
      out.write(data, from, to);
      return;
    }
    out.writeByte('"');
    for (int at = from; at < to; at++) {
      if (data[at] == '"') {
        out.writeByte('"');
      }
      out.writeByte(data[at]);
    }
    out.writeByte('"');
  }
}
