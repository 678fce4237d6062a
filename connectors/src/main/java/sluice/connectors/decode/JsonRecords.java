package sluice.connectors.decode;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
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
 * JSON Lines. Keys that name no column are skipped, unless the object has no others. Blank lines
 * are skipped.
 */
final class JsonRecords implements RecordFormat {
  private static final int ABSENT = -1;

  private final RecordShape destination;
  private final LineEnds lineEnds;
  private final Supplier<JsonRecords> twin;
  private final List<String> names;
  private final JsonKeys keys;
  private final ValueReader[] readers;
  private final int[] starts;
  private final int[] ends;
  private final JsonKeys.@Nullable Fit[] fits;
  private final JsonScanner scanner = new JsonScanner();
  private final ByteWriter scratch = new ByteWriter();

  /** Whether the object in hand has a key that names a column, and one that names none. */
  private boolean anyKnown;

  private boolean anyStrange;

  JsonRecords(CopyOptions options, Formats formats, RecordShape destination, LineEnds lineEnds) {
    this.destination = destination;
    this.lineEnds = lineEnds;
    twin = () -> new JsonRecords(options, formats, destination, lineEnds);
    List<Field> fields = destination.fields();
    names = Field.names(fields);
    keys = new JsonKeys(names);
    readers =
        fields.stream()
            .map(field -> new JsonValueReader(field.type(), formats, options))
            .toArray(ValueReader[]::new);
    starts = new int[readers.length];
    ends = new int[readers.length];
    fits = new JsonKeys.Fit[readers.length];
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
    if (anyStrange && !anyKnown && readers.length > 0) {
      throw StrangeObjects.refuse(data, record.start, record.end, names);
    }
    for (int column = 0; column < readers.length; column++) {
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
          throw error.inColumn(names.get(column));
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
    Arrays.fill(fits, null);
    anyKnown = false;
    anyStrange = false;
    if (!scanner.accept('{')) {
      throw new SqlException(SqlState.INVALID_TEXT_REPRESENTATION, "line is not a JSON object")
          .withHint(
              "Each line or message must hold one object. sluice load reads a file that is an array of them.");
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
    int column = keys.find(key, from, to, likely, fits);
    scanner.expect(':');
    scanner.peek();
    int start = scanner.position();
    scanner.skipValue();
    if (column == JsonKeys.NONE) {
      // The empty key holds a record's origin.
      anyStrange |= from < to;
      return likely;
    }
    anyKnown = true;
    starts[column] = start;
    ends[column] = scanner.position();
    fits[column] = keys.fit();
    return column + 1;
  }
}
