package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.connectors.CopyOptions;
import sluice.connectors.CopyOptions.Header;
import sluice.connectors.Format;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BytesColumn;
import sluice.values.column.ColumnBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TextFormat;
import sluice.values.format.Utf8;
import sluice.values.format.ValueReader;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** CSV and Postgres's text format. Most values go straight from the input to their columns. */
final class DelimitedRecords implements RecordFormat {
  private final CopyOptions options;
  private final List<Field> fields;
  private final FieldSplitter splitter;
  private final ValueReader[] readers;
  private final byte[] nullText;
  private final boolean[] anyText;
  private final boolean[] neverNull;
  private final boolean[] nullWhenQuoted;
  private final ByteWriter scratch = new ByteWriter();
  private boolean headerAhead;
  private boolean atHeader;
  private boolean hasRead;
  private final Supplier<DelimitedRecords> twin;

  DelimitedRecords(
      CopyOptions options, Formats formats, RecordShape destination, LineEnds lineEnds) {
    this.options = options;
    twin = () -> new DelimitedRecords(options, formats, destination, lineEnds);
    fields = destination.fields();
    splitter = new FieldSplitter(options, fields.size(), lineEnds, destination.divertsMalformed());
    nullText = options.nullText().getBytes(UTF_8);
    headerAhead = options.header() != Header.ABSENT;
    readers = new ValueReader[fields.size()];
    anyText = new boolean[fields.size()];
    neverNull = new boolean[fields.size()];
    nullWhenQuoted = new boolean[fields.size()];
    for (int column = 0; column < readers.length; column++) {
      readers[column] = TextFormat.reader(fields.get(column).type(), formats);
      anyText[column] = fields.get(column).type().equals(SqlType.TEXT);
      neverNull[column] = options.forceNotNull().contains(column);
      nullWhenQuoted[column] = options.forceNull().contains(column);
    }
  }

  @Override
  public boolean scan(byte[] data, int limit, boolean last, Extent record) {
    atHeader = headerAhead;
    return splitter.scan(data, limit, last, record);
  }

  @Override
  public boolean read(byte[] data, Extent record, BatchBuilder rows) {
    if (record.isEndMarker(data)) {
      record.endsData = true;
      return false;
    }
    try {
      if (!splitter.isAscii()) {
        Utf8.check(data, record.start, record.end);
      }
      SqlException fault = splitter.fault();
      if (fault != null) {
        throw fault;
      }
      if (atHeader) {
        readHeader(data, record);
        return false;
      }
      readFields(data, record, rows);
      hasRead = true;
      return true;
    } catch (SqlException error) {
      // Once a record has fitted, the options are right and the fault is this record's own.
      throw hasRead
          ? error
          : Hints.forDelimited(
              error, Arrays.copyOfRange(data, record.start, record.end), options, fields);
    }
  }

  @Override
  public @Nullable RecordFormat fork() {
    if (!hasRead) {
      return null;
    }
    DelimitedRecords other = twin.get();
    other.headerAhead = false;
    other.hasRead = true;
    return other;
  }

  @Override
  public boolean failureIsFatal() {
    return atHeader;
  }

  @Override
  public void finish() {
    if (headerAhead && options.header() == Header.MATCH) {
      throw badShape("missing header line");
    }
  }

  private void readFields(byte[] data, Extent record, BatchBuilder rows) {
    int count = readers.length == 0 && record.start == record.end ? 0 : splitter.count();
    if (count > readers.length) {
      throw badShape("extra data after last expected column");
    }
    int from = record.start;
    for (int column = 0; column < count; column++) {
      int to = splitter.end(column);
      try {
        readField(data, from, to, column, rows.column(column));
      } catch (SqlException error) {
        record.failedColumn = Hints.column(fields.get(column).name(), data, from, to);
        throw error.inColumn(fields.get(column).name());
      }
      from = to + 1;
    }
    if (count < readers.length) {
      throw badShape("missing data for column \"" + fields.get(count).name() + "\"");
    }
  }

  private void readField(byte[] data, int from, int to, int column, ColumnBuilder into) {
    byte form = splitter.form(column);
    if (isNullText(data, from, to) && !neverNull[column]) {
      into.appendNull();
    } else if (form == FieldSplitter.PLAIN && anyText[column]) {
      // The whole record is known to be text.
      ((BytesColumn.Builder) into).append(data, from, to);
    } else if (form == FieldSplitter.PLAIN) {
      readers[column].read(data, from, to, into);
    } else if (form == FieldSplitter.QUOTED && data[to - 1] == options.quote()) {
      readUnquoted(data, from + 1, to - 1, column, into);
    } else {
      rewrite(data, from, to);
      readUnquoted(scratch.array(), 0, scratch.size(), column, into);
    }
  }

  private void readUnquoted(byte[] data, int from, int to, int column, ColumnBuilder into) {
    if (nullWhenQuoted[column] && isNullText(data, from, to)) {
      into.appendNull();
    } else {
      readers[column].read(data, from, to, into);
    }
  }

  private boolean isNullText(byte[] data, int from, int to) {
    return to - from == nullText.length
        && (from == to || Arrays.equals(data, from, to, nullText, 0, nullText.length));
  }

  private void rewrite(byte[] data, int from, int to) {
    if (options.format() == Format.CSV) {
      Escapes.unquoteCsv(data, from, to, options.quote(), options.escape(), scratch.clear());
    } else {
      Escapes.unescapeText(data, from, to, scratch.clear());
      Utf8.check(scratch.array(), 0, scratch.size());
    }
  }

  private void readHeader(byte[] data, Extent record) {
    headerAhead = false;
    if (options.header() != Header.MATCH) {
      return;
    }
    if (splitter.count() != fields.size()) {
      throw badShape(
          "wrong number of fields in header line: got "
              + splitter.count()
              + ", expected "
              + fields.size());
    }
    int from = record.start;
    for (int column = 0; column < fields.size(); column++) {
      rewrite(data, from, splitter.end(column));
      String name = new String(scratch.array(), 0, scratch.size(), UTF_8);
      if (!name.equals(fields.get(column).name())) {
        throw badShape(
            "column name mismatch in header line field %d: got \"%s\", expected \"%s\""
                .formatted(column + 1, name, fields.get(column).name()));
      }
      from = splitter.end(column) + 1;
    }
  }

  private static SqlException badShape(String message) {
    return new SqlException(SqlState.BAD_COPY_FILE_FORMAT, message);
  }
}
