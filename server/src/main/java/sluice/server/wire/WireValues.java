package sluice.server.wire;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.connectors.encode.TupleWriter;
import sluice.database.session.RowFormat;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.BinaryFormat;
import sluice.values.format.TextFormat;
import sluice.values.format.Utf8;
import sluice.values.format.ValueWriter;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Types and values in the forms in which they cross the wire: as OIDs, and as text or binary. */
final class WireValues {
  private static final int NULL_LENGTH = -1;

  private WireValues() {}

  /** The parameter types of a Parse message, where 0 leaves the type to be inferred. */
  static List<SqlType> readTypes(MessageReader message) {
    List<SqlType> types = new ArrayList<>();
    for (int left = message.readShort(); left > 0; left--) {
      int oid = message.readInt();
      SqlType type = oid == 0 ? SqlType.UNKNOWN : Types.byOid(oid);
      if (type == null) {
        throw SqlException.unsupported(
            "a parameter of the type with OID " + Integer.toUnsignedString(oid),
            "Send it as text.");
      }
      types.add(type);
    }
    return types;
  }

  /** The parameter formats and values of a Bind message. */
  static List<@Nullable Object> readParameters(
      MessageReader message, String statement, List<SqlType> types, Formats formats) {
    List<Boolean> binary = message.readFormats();
    int count = message.readShort();
    if (binary.size() > 1 && binary.size() != count) {
      throw new SqlException(
          SqlState.PROTOCOL_VIOLATION,
          "bind message has " + binary.size() + " parameter formats but " + count + " parameters");
    }
    if (count != types.size()) {
      throw new SqlException(
          SqlState.PROTOCOL_VIOLATION,
          "bind message supplies %d parameters, but prepared statement \"%s\" requires %d"
              .formatted(count, statement, types.size()));
    }
    List<@Nullable Object> values = new ArrayList<>(count);
    for (int slot = 0; slot < count; slot++) {
      boolean isBinary = !binary.isEmpty() && binary.get(binary.size() == 1 ? 0 : slot);
      try {
        values.add(readValue(message, types.get(slot), isBinary, formats));
      } catch (SqlException error) {
        throw error.withContext("parameter $" + (slot + 1));
      }
    }
    return values;
  }

  static TupleWriter rowWriter(RowFormat format) {
    List<ValueWriter> writers = new ArrayList<>();
    for (Field field : format.fields()) {
      writers.add(
          format.isBinary(writers.size())
              ? BinaryFormat.writer(field.type())
              : TextFormat.writer(field.type(), format.formats()));
    }
    return new TupleWriter(writers);
  }

  private static @Nullable Object readValue(
      MessageReader message, SqlType type, boolean binary, Formats formats) {
    int length = message.readInt();
    if (length == NULL_LENGTH) {
      return null;
    }
    int start = message.skip(length);
    if (!binary) {
      Utf8.check(message.body(), start, start + length);
    }
    ColumnBuilder value = ColumnBuilder.of(type, 1);
    (binary ? BinaryFormat.reader(type) : TextFormat.reader(type, formats))
        .read(message.body(), start, start + length, value);
    return Values.get(type, value.build(), 0);
  }
}
