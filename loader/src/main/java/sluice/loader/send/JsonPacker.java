package sluice.loader.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.connectors.RecordOrigin;
import sluice.connectors.decode.StrangeObjects;
import sluice.loader.plan.Reading;
import sluice.loader.read.Cell;
import sluice.loader.read.Row;
import sluice.loader.read.Source;
import sluice.values.bytes.ByteWriter;
import sluice.values.json.Json;

/** Sends objects as JSON Lines, in which a missing key gives the column's default. */
final class JsonPacker extends Packer {
  private static final byte[] NULL = "null".getBytes(UTF_8);
  private static final byte[] ORIGIN_KEY = RecordOrigin.JSON_START.getBytes(UTF_8);

  private final Map<String, byte[]> keys = new HashMap<>();

  JsonPacker(Source source, Map<Integer, Reading> readings) {
    super(source, readings);
  }

  @Override
  String options() {
    return "FORMAT json";
  }

  @Override
  boolean isPlain(Row row) {
    if (!row.isTidy() || row.size() == 0 || row.data()[row.start()] != '{') {
      return false;
    }
    for (int index = 0; index < row.size(); index++) {
      Cell cell = row.cell(index);
      Reading reading = reading(cell);
      if (reading == null || !reading.exact() || !reading.isPlain(cell)) {
        return false;
      }
    }
    return true;
  }

  @Override
  void rewrite(Row row, ByteWriter out) {
    int empty = out.writeByte('{').size();
    for (int index = 0; index < row.size(); index++) {
      Cell cell = row.cell(index);
      Reading reading = reading(cell);
      if (reading != null) {
        if (out.size() > empty) {
          out.writeByte(',');
        }
        out.write(keys.computeIfAbsent(reading.column(), name -> Json.quote(name).getBytes(UTF_8)))
            .writeByte(':');
        write(row, cell, reading, out);
      }
    }
    if (out.size() == empty && row.size() > 0) {
      throw StrangeObjects.refuse(row.data(), row.start(), row.end(), columns());
    }
    out.writeByte('}');
  }

  @Override
  void prefix(byte[] origin, byte @Nullable [] record, ByteWriter out) {
    out.write(ORIGIN_KEY).write(origin).writeByte('"');
    if (record != null) {
      if (record[1] != '}') {
        out.writeByte(',');
      }
      out.write(record, 1, record.length);
    }
  }

  private static void write(Row row, Cell cell, Reading reading, ByteWriter out) {
    if (cell.form() == Cell.Form.NULL) {
      out.write(NULL);
    } else if (!reading.isPlain(cell)) {
      String value = reading.respell(cell);
      out.write(value == null ? NULL : Json.quote(value).getBytes(UTF_8));
    } else {
      int start = out.size();
      byte[] written = out.write(row.data(), cell.tokenFrom(), cell.tokenTo()).array();
      // In valid JSON, a line end can only be white space between tokens.
      for (int at = start; cell.form() == Cell.Form.NESTED && at < out.size(); at++) {
        written[at] = written[at] == '\n' || written[at] == '\r' ? (byte) ' ' : written[at];
      }
    }
  }
}
