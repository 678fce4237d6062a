package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.connectors.CopyOptions;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TextFormat;
import sluice.values.format.ValueReader;
import sluice.values.type.Formats;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * Reads a JSON value other than {@code null} into a column. Numbers are read from their digits, so
 * they stay exact.
 */
final class JsonValueReader implements ValueReader {
  private static final Pattern DECIMAL =
      Pattern.compile("-?\\d{1,30}(\\.\\d{1,30})?([eE][-+]?\\d{1,2})?");

  private final SqlType type;

  /** Reads the content of a string, and any other value as it is written. */
  private final ValueReader text;

  private final @Nullable JsonTimeReader times;
  private final @Nullable JsonValueReader elements;
  private final ByteWriter scratch = new ByteWriter();

  JsonValueReader(SqlType type, Formats formats, CopyOptions options) {
    this.type = type;
    times = JsonTimeReader.reads(type) ? new JsonTimeReader(type, formats, options.epoch()) : null;
    elements =
        type.element() == null ? null : new JsonValueReader(type.element(), formats, options);
    ValueReader plain = TextFormat.reader(type, formats);
    if (type.kind() == Kind.BYTEA && options.base64()) {
      text = JsonValueReader::readBase64;
    } else {
      text = times == null ? plain : times.strings();
    }
  }

  @Override
  public void read(byte[] source, int from, int to, ColumnBuilder into) {
    byte first = source[from];
    if (type.kind() == Kind.JSON || type.kind() == Kind.JSONB) {
      text.read(source, from, to, into);
    } else if (first == '"') {
      JsonScanner.unescape(source, from + 1, to - 1, scratch.clear());
      readText(scratch.array(), 0, scratch.size(), into);
    } else if (first == '[' && elements != null) {
      Values.append(type, into, elements.readEach(source, from, to));
    } else if (times != null) {
      times.read(source, from, to, into);
    } else {
      readText(source, from, to, into);
    }
  }

  /** The elements of an array, as values of this reader's type. */
  private List<@Nullable Object> readEach(byte[] source, int from, int to) {
    JsonScanner array = new JsonScanner();
    array.reset(source, from + 1, to);
    ColumnBuilder builder = ColumnBuilder.of(type, 4);
    while (array.peek() != ']') {
      int start = array.position();
      array.skipValue();
      if (source[start] == 'n') {
        builder.appendNull();
      } else {
        read(source, start, array.position(), builder);
      }
      array.accept(',');
    }
    List<@Nullable Object> values = new ArrayList<>();
    Column column = builder.build();
    for (int row = 0; row < column.size(); row++) {
      values.add(Values.get(type, column, row));
    }
    return values;
  }

  /** Also reads {@code 3.0} and {@code 3e2}, as programs write an integer that has been a float. */
  private void readText(byte[] source, int from, int to, ColumnBuilder into) {
    try {
      text.read(source, from, to, into);
    } catch (SqlException notPlain) {
      boolean integer =
          type.kind() == Kind.SMALLINT || type.kind() == Kind.INTEGER || type.kind() == Kind.BIGINT;
      String number = integer ? new String(source, from, to - from, UTF_8) : "";
      BigDecimal value =
          DECIMAL.matcher(number).matches() ? new BigDecimal(number).stripTrailingZeros() : null;
      if (value == null || value.scale() > 0) {
        throw notPlain;
      }
      byte[] digits = value.toPlainString().getBytes(UTF_8);
      text.read(digits, 0, digits.length, into);
    }
  }

  /** Takes the alphabet for URLs too, and text without padding or with line breaks. */
  private static void readBase64(byte[] source, int from, int to, ColumnBuilder into) {
    ByteWriter standard = new ByteWriter(to - from);
    for (int at = from; at < to; at++) {
      byte next = source[at];
      if (next != '\r' && next != '\n') {
        standard.writeByte(next == '-' ? '+' : next == '_' ? '/' : next);
      }
    }
    try {
      Values.append(SqlType.BYTEA, into, Base64.getDecoder().decode(standard.toArray()));
    } catch (IllegalArgumentException notBase64) {
      throw new SqlException(
          SqlState.INVALID_TEXT_REPRESENTATION,
          "invalid Base64: " + Hints.excerpt(source, from, to));
    }
  }
}
