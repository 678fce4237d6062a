package sluice.connectors.encode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import sluice.connectors.CopyOptions;
import sluice.connectors.Format;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.format.TextFormat;
import sluice.values.format.ValueWriter;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/**
 * CSV and Postgres's text format. A value is written in place, and rewritten only if it needs
 * quotes or escapes.
 */
final class DelimitedEncoder implements Encoder {
  private static final String CONTROLS = "\b\f\n\r\t\013";
  private static final String CONTROL_LETTERS = "bfnrtv";
  private static final byte[] END_MARKER = {'\\', '.'};

  private final CopyOptions options;
  private final List<Field> fields;
  private final boolean csv;
  private final ValueWriter[] writers;
  private final boolean[] alwaysQuoted;
  private final byte[] nullText;
  private final boolean[] special = new boolean[256];
  private final ByteWriter scratch = new ByteWriter();

  DelimitedEncoder(CopyOptions options, List<Field> fields, Formats formats) {
    this.options = options;
    this.fields = fields;
    csv = options.format() == Format.CSV;
    writers =
        fields.stream()
            .map(field -> TextFormat.writer(field.type(), formats))
            .toArray(ValueWriter[]::new);
    alwaysQuoted = new boolean[writers.length];
    options.forceQuote().forEach(column -> alwaysQuoted[column] = true);
    nullText = options.nullText().getBytes(UTF_8);
    special[options.delimiter()] = true;
    (csv ? "\n\r" + (char) options.quote() : CONTROLS + '\\')
        .chars()
        .forEach(character -> special[character] = true);
  }

  @Override
  public void writeHeader(ByteWriter out) {
    if (options.header() == CopyOptions.Header.ABSENT) {
      return;
    }
    for (int column = 0; column < writers.length; column++) {
      int start = separate(column, out);
      protect(out.write(fields.get(column).name().getBytes(UTF_8)), start, false);
    }
    out.writeByte('\n');
  }

  @Override
  public void writeRow(Batch batch, int row, ByteWriter out) {
    for (int column = 0; column < writers.length; column++) {
      int start = separate(column, out);
      if (batch.column(column).isNull(row)) {
        out.write(nullText);
      } else {
        writers[column].write(batch.column(column), row, out);
        protect(out, start, alwaysQuoted[column]);
      }
    }
    out.writeByte('\n');
  }

  private int separate(int column, ByteWriter out) {
    if (column > 0) {
      out.writeByte(options.delimiter());
    }
    return out.size();
  }

  /**
   * Quotes or escapes the value that runs from {@code start} to the end, if it could be misread.
   */
  private void protect(ByteWriter out, int start, boolean forced) {
    if (!forced && !couldBeMisread(out.array(), start, out.size())) {
      return;
    }
    scratch.clear().write(out.array(), start, out.size());
    if (csv) {
      writeQuoted(out.truncate(start));
    } else {
      writeEscaped(out.truncate(start));
    }
  }

  private boolean couldBeMisread(byte[] data, int from, int to) {
    for (int at = from; at < to; at++) {
      if (special[data[at] & 0xff]) {
        return true;
      }
    }
    return csv
        && (Arrays.equals(data, from, to, nullText, 0, nullText.length)
            || (writers.length == 1
                && Arrays.equals(data, from, to, END_MARKER, 0, END_MARKER.length)));
  }

  private void writeQuoted(ByteWriter out) {
    out.writeByte(options.quote());
    for (int at = 0; at < scratch.size(); at++) {
      byte character = scratch.array()[at];
      if (character == options.quote() || character == options.escape()) {
        out.writeByte(options.escape());
      }
      out.writeByte(character);
    }
    out.writeByte(options.quote());
  }

  private void writeEscaped(ByteWriter out) {
    for (int at = 0; at < scratch.size(); at++) {
      int character = scratch.array()[at] & 0xff;
      if (special[character]) {
        int control = CONTROLS.indexOf(character);
        out.writeByte('\\').writeByte(control < 0 ? character : CONTROL_LETTERS.charAt(control));
      } else {
        out.writeByte(character);
      }
    }
  }
}
