package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.ColumnBuilder;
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
  private static final int MAX_EPOCH_DIGITS = 40;

  private final SqlType type;
  private final Formats formats;
  private final @Nullable ChronoUnit epoch;
  private final ValueReader text;
  private final ByteWriter scratch = new ByteWriter();

  JsonValueReader(SqlType type, Formats formats, @Nullable ChronoUnit epoch) {
    this.type = type;
    this.formats = formats;
    this.epoch = epoch;
    this.text = TextFormat.reader(type, formats);
  }

  @Override
  public void read(byte[] source, int from, int to, ColumnBuilder into) {
    byte first = source[from];
    if (isJson(type)) {
      text.read(source, from, to, into);
      return;
    }
    scratch.clear();
    if (first == '"') {
      JsonScanner.unescape(source, from + 1, to - 1, scratch);
    } else if (first == '[' && type.kind() == Kind.ARRAY) {
      writeArrayLiteral(source, from, to);
    } else if ((type.isTimestamp() || type.kind() == Kind.DATE)
        && (first == '-' || Character.isDigit(first))) {
      scratch.write(timeSinceEpoch(new String(source, from, to - from, UTF_8)).getBytes(UTF_8));
    } else {
      text.read(source, from, to, into);
      return;
    }
    text.read(scratch.array(), 0, scratch.size(), into);
  }

  private static boolean isJson(SqlType type) {
    return type.kind() == Kind.JSON || type.kind() == Kind.JSONB;
  }

  private void writeArrayLiteral(byte[] source, int from, int to) {
    JsonScanner elements = new JsonScanner();
    ByteWriter element = new ByteWriter();
    elements.reset(source, from + 1, to);
    scratch.writeByte('{');
    while (elements.peek() != ']') {
      int first = elements.peek();
      int start = elements.position();
      elements.skipValue();
      if (first == 'n') {
        scratch.write(source, start, elements.position());
      } else if (first == '"' && !isJson(requireNonNull(type.element()))) {
        JsonScanner.unescape(source, start + 1, elements.position() - 1, element.clear());
        writeQuoted(element.array(), 0, element.size());
      } else {
        writeQuoted(source, start, elements.position());
      }
      if (elements.accept(',')) {
        scratch.writeByte(',');
      }
    }
    scratch.writeByte('}');
  }

  private void writeQuoted(byte[] source, int from, int to) {
    scratch.writeByte('"');
    for (int at = from; at < to; at++) {
      if (source[at] == '"' || source[at] == '\\') {
        scratch.writeByte('\\');
      }
      scratch.writeByte(source[at]);
    }
    scratch.writeByte('"');
  }

  /** The time as text in the session's zone, which every type of time can read. */
  private String timeSinceEpoch(String number) {
    if (epoch == null) {
      throw new SqlException(
              SqlState.INVALID_DATETIME_FORMAT,
              "invalid input syntax for type " + type + ": " + number)
          .withHint("If the number counts from 1970, add EPOCH 'seconds' or EPOCH 'milliseconds'.");
    }
    // A double bounds the size cheaply, before an exponent can make exact arithmetic slow.
    long microsPerUnit = epoch.getDuration().toNanos() / 1000;
    double roughly = Math.abs(Double.parseDouble(number) * microsPerUnit);
    if (roughly > 1e18 || number.length() > MAX_EPOCH_DIGITS) {
      throw new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, "timestamp out of range: " + number);
    }
    long micros =
        roughly < 0.1
            ? 0
            : new BigDecimal(number)
                .multiply(BigDecimal.valueOf(microsPerUnit))
                .setScale(0, RoundingMode.HALF_EVEN)
                .longValue();
    return TextFormat.format(SqlType.TIMESTAMPTZ, micros, formats);
  }
}
