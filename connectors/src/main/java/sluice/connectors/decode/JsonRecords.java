package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import sluice.connectors.CopyOptions;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.Utf8;
import sluice.values.format.ValueReader;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/**
 * JSON Lines. A key names a column exactly, or else in another case; other keys and blank lines are
 * skipped.
 */
final class JsonRecords implements RecordFormat {
  private static final int ABSENT = -1;

  private final RecordShape destination;
  private final LineEnds lineEnds;
  private final Supplier<JsonRecords> twin;
  private final List<String> names;
  private final byte[][] keys;
  private final ValueReader[] readers;
  private final int[] starts;
  private final int[] ends;
  private final boolean[] exact;
  private final boolean asciiNames;
  private final JsonScanner scanner = new JsonScanner();
  private final ByteWriter scratch = new ByteWriter();

  JsonRecords(CopyOptions options, Formats formats, RecordShape destination, LineEnds lineEnds) {
    this.destination = destination;
    this.lineEnds = lineEnds;
    twin = () -> new JsonRecords(options, formats, destination, lineEnds);
    List<Field> fields = destination.fields();
    names = Field.names(fields);
    keys = names.stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new);
    asciiNames = names.stream().flatMapToInt(String::chars).allMatch(character -> character < 0x80);
    readers =
        fields.stream()
            .map(field -> new JsonValueReader(field.type(), formats, options.epoch()))
            .toArray(ValueReader[]::new);
    starts = new int[keys.length];
    ends = new int[keys.length];
    exact = new boolean[keys.length];
  }

  @Override
  public boolean scan(byte[] data, int limit, boolean last, Extent record) {
    return lineEnds.scanLine(data, limit, last, record);
  }

  @Override
  public boolean read(byte[] data, Extent record, BatchBuilder rows) {
    scanner.reset(data, record.start, record.end);
    record.endsData = record.isEndMarker(data);
    if (record.endsData || scanner.peek() < 0) {
      return false;
    }
    Utf8.check(data, record.start, record.end);
    findValues(data);
    for (int column = 0; column < keys.length; column++) {
      int start = starts[column];
      if (start == ABSENT) {
        destination.appendDefault(column, rows.column(column));
      } else if (data[start] == 'n') {
        rows.column(column).appendNull();
      } else {
        try {
          readers[column].read(data, start, ends[column], rows.column(column));
        } catch (SqlException error) {
          int quotes = data[start] == '"' ? 1 : 0;
          record.failedColumn =
              Hints.column(names.get(column), data, start + quotes, ends[column] - quotes);
          throw error;
        }
      }
    }
    return true;
  }

  @Override
  public RecordFormat fork() {
    return twin.get();
  }

  private void findValues(byte[] data) {
    Arrays.fill(starts, ABSENT);
    Arrays.fill(exact, false);
    if (!scanner.accept('{')) {
      throw new SqlException(SqlState.INVALID_TEXT_REPRESENTATION, "line is not a JSON object")
          .withHint("FORMAT json takes one object on each line.");
    }
    if (!scanner.accept('}')) {
      int likely = 0;
      do {
        likely = findValue(data, likely);
      } while (scanner.accept(','));
      scanner.expect('}');
    }
    scanner.expectEnd();
  }

  /**
   * Reads one member, trying the column {@code likely} first, and returns the column likely to come
   * next.
   */
  private int findValue(byte[] data, int likely) {
    scanner.peek();
    byte[] key = data;
    int from = scanner.position() + 1;
    boolean escaped = scanner.skipString();
    int to = scanner.position() - 1;
    if (escaped) {
      JsonScanner.unescape(data, from, to, scratch.clear());
      key = scratch.array();
      from = 0;
      to = scratch.size();
    }
    int match = exactColumn(key, from, to, likely);
    int column = match == ABSENT ? similarColumn(key, from, to) : match;
    scanner.expect(':');
    scanner.peek();
    int start = scanner.position();
    scanner.skipValue();
    if (column == ABSENT) {
      return likely;
    }
    starts[column] = start;
    ends[column] = scanner.position();
    exact[column] = match != ABSENT;
    return column + 1;
  }

  private int exactColumn(byte[] key, int from, int to, int likely) {
    for (int tried = 0; tried < keys.length; tried++) {
      int column = likely + tried < keys.length ? likely + tried : likely + tried - keys.length;
      if (keys[column].length == to - from
          && Arrays.equals(key, from, to, keys[column], 0, to - from)) {
        return column;
      }
    }
    return ABSENT;
  }

  private int similarColumn(byte[] key, int from, int to) {
    for (int column = 0; column < keys.length; column++) {
      if (!exact[column]
          && keys[column].length == to - from
          && equalsIgnoringCase(column, key, from)) {
        return column;
      }
    }
    return ABSENT;
  }

  private boolean equalsIgnoringCase(int column, byte[] key, int from) {
    byte[] name = keys[column];
    if (!asciiNames) {
      return names.get(column).equalsIgnoreCase(new String(key, from, name.length, UTF_8));
    }
    for (int at = 0; at < name.length; at++) {
      if (Character.toLowerCase(name[at]) != Character.toLowerCase(key[from + at] & 0xff)) {
        return false;
      }
    }
    return true;
  }
}
