package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import sluice.connectors.CopyOptions;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Failure;
import sluice.values.format.TextFormat;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/**
 * A destination that keeps what it is given as text. It refuses rows whose first value is negative.
 */
final class Loaded implements Destination {
  final List<String> rows = new ArrayList<>();
  final List<String> diverted = new ArrayList<>();
  final List<byte[]> raw = new ArrayList<>();
  final List<Batch> batches = new ArrayList<>();

  private final List<Field> fields;
  private final boolean diverts;

  Loaded(List<Field> fields, boolean diverts) {
    this.fields = fields;
    this.diverts = diverts;
  }

  /** Options from names and values in turn. */
  static Map<String, String> options(String... namesAndValues) {
    Map<String, String> options = new HashMap<>();
    for (int at = 0; at < namesAndValues.length; at += 2) {
      options.put(namesAndValues[at], namesAndValues[at + 1]);
    }
    return options;
  }

  /**
   * Reads the input in pieces of one size, scanning after each, so that records are met half
   * arrived.
   */
  Loaded read(byte[] input, int pieceSize, int maxRecordBytes, Map<String, String> options) {
    Decoder decoder =
        new Decoder(CopyOptions.forInput(options, fields), Formats.CANONICAL, this, maxRecordBytes);
    for (int at = 0; at < input.length; at += pieceSize) {
      decoder.feed(input, at, Math.min(input.length, at + pieceSize));
      decoder.catchUp();
    }
    decoder.finish();
    return this;
  }

  /** Reads the input as a {@code COPY} does, which is in blocks if there is enough of it. */
  Loaded readInBlocks(byte[] input, Map<String, String> options) {
    Decoder decoder = new Decoder(CopyOptions.forInput(options, fields), Formats.CANONICAL, this);
    decoder.feed(input, 0, input.length);
    decoder.finish();
    return this;
  }

  @Override
  public String name() {
    return "t";
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public void appendDefault(int column, ColumnBuilder into) {
    SqlType type = fields.get(column).type();
    Values.append(type, into, type.equals(SqlType.TEXT) ? "default" : null);
  }

  @Override
  public List<Failure> store(Batch batch) {
    batches.add(batch);
    List<Failure> refused = new ArrayList<>();
    for (int row = 0; row < batch.size(); row++) {
      StringJoiner text = new StringJoiner("|");
      for (int column = 0; column < fields.size(); column++) {
        SqlType type = fields.get(column).type();
        Object value = Values.get(type, batch.column(column), row);
        text.add(value == null ? "<null>" : TextFormat.format(type, value, Formats.CANONICAL));
      }
      if (text.toString().startsWith("-")) {
        refused.add(new Failure(row, new SqlException(SqlState.CHECK_VIOLATION, "negative")));
      } else {
        rows.add(text.toString());
      }
    }
    return refused;
  }

  @Override
  public boolean divertsMalformed() {
    return diverts;
  }

  @Override
  public void divert(long line, byte[] bytes, SqlException error) {
    raw.add(bytes);
    diverted.add(line + " " + error.state().code() + " " + new String(bytes, UTF_8));
  }
}
