package sluice.connectors.decode;

import sluice.connectors.CopyOptions;
import sluice.values.column.BatchBuilder;
import sluice.values.column.Values;
import sluice.values.format.TextFormat;
import sluice.values.format.Utf8;
import sluice.values.format.ValueReader;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/** Reads messages, each of which holds exactly one record. One message never affects the next. */
public interface MessageDecoder {
  /**
   * Appends a message's values to the first columns of a row. Throws if it is malformed, perhaps
   * after appending some.
   */
  void read(byte[] message, BatchBuilder rows);

  /** A message is a JSON object or a CSV record, in UTF-8. */
  static MessageDecoder of(CopyOptions options, Formats formats, RecordShape shape) {
    return new RecordMessages(options, formats, shape);
  }

  /** A message is one value: the bytes of a {@code bytea}, or the text of any other type. */
  static MessageDecoder raw(SqlType type, Formats formats) {
    if (type.kind() == Kind.BYTEA) {
      return (message, rows) -> Values.append(type, rows.column(0), message);
    }
    ValueReader reader = TextFormat.reader(type, formats);
    return (message, rows) -> {
      Utf8.check(message, 0, message.length);
      reader.read(message, 0, message.length, rows.column(0));
    };
  }
}
