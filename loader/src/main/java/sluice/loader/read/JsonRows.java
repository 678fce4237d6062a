package sluice.loader.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.connectors.decode.JsonScanner;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The objects of a JSON file. Keys that differ only in case or spacing are one field, unless an
 * object has both.
 */
final class JsonRows implements Rows {
  private static final int NEEDS_INPUT = -1;

  private record Key(byte[] token, int field, boolean respelled) {}

  private final Text text;
  private final Layout.Framing framing;
  private final byte @Nullable [] nullText;
  private final JsonScanner scanner = new JsonScanner();
  private final List<String> fields = new ArrayList<>();
  private final Map<String, Key> keys = new HashMap<>();
  private final Map<String, Integer> fieldsByLooseName = new HashMap<>();

  /** The key that last stood at each place in an object, and most likely stands there again. */
  private final @Nullable Key[] likely = new Key[Row.MAX_FIELDS + 1];

  private final long[] lastSeenIn = new long[Row.MAX_FIELDS];
  private long objects;
  private boolean inArray;

  JsonRows(Text text, Layout.Json layout, Dialect dialect) {
    this.text = text;
    framing = layout.framing();
    nullText = dialect.nullText() == null ? null : dialect.nullText().getBytes(UTF_8);
  }

  @Override
  public boolean next(Row row) throws IOException {
    if (!(framing == Layout.Framing.LINES ? nextLine(row) : nextValue(row))) {
      return false;
    }
    row.checkText();
    if (row.fault() == null) {
      try {
        readObject(row);
      } catch (SqlException invalid) {
        row.fail(invalid);
      }
    }
    return true;
  }

  @Override
  public List<String> fields() {
    return fields;
  }

  @Override
  public List<String> findings() {
    return List.of();
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  private boolean nextLine(Row row) throws IOException {
    while (text.hasMore()) {
      text.takeLine(row);
      scanner.reset(row.data(), row.start(), row.end());
      if (row.fault() != null || scanner.peek() >= 0) {
        return true;
      }
    }
    return false;
  }

  private boolean nextValue(Row row) throws IOException {
    if (!skipToValue()) {
      if (inArray) {
        throw broken("the JSON array is never closed");
      }
      return false;
    }
    int end = valueEnd();
    while (end == NEEDS_INPUT && !text.ended() && text.fill()) {
      end = valueEnd();
    }
    if (end == NEEDS_INPUT) {
      throw broken(
          "the JSON value on line "
              + text.line()
              + " does not end"
              + (text.ended() ? "" : " within " + Text.MAX_RECORD_BYTES + " bytes"));
    }
    long line = text.line();
    row.start(text.data(), text.position(), line);
    row.endAt(end);
    text.advance(end);
    if (text.line() > line) {
      row.markUntidy();
    }
    return true;
  }

  private boolean skipToValue() throws IOException {
    while (text.hasMore()) {
      byte next = text.data()[text.position()];
      if (framing == Layout.Framing.ARRAY && next == (inArray ? ']' : '[')) {
        inArray = !inArray;
      } else if (next != ',' && !Character.isWhitespace(next)) {
        return true;
      }
      text.advance(text.position() + 1);
    }
    return false;
  }

  /** Follows only brackets and strings, so that an element with another flaw spoils no other. */
  private int valueEnd() {
    byte[] data = text.data();
    int depth = 0;
    boolean inString = false;
    for (int at = text.position(); at < text.limit(); at++) {
      byte next = data[at];
      if (inString) {
        at += next == '\\' ? 1 : 0;
        inString = next != '"' && next != '\n';
      } else if (next == '"') {
        inString = true;
      } else if (next == '{' || next == '[') {
        depth++;
      } else if (depth == 0
          && at > text.position()
          && (next == ',' || next == ']' || next == '\n' || next == '\r')) {
        return at;
      } else if ((next == '}' || next == ']') && --depth <= 0) {
        return at + 1;
      }
    }
    return depth == 0 && text.ended() ? text.limit() : NEEDS_INPUT;
  }

  private static SqlException broken(String message) {
    return new SqlException(SqlState.BAD_COPY_FILE_FORMAT, message)
        .withHint(
            "The file may be cut short, or lack a bracket or a quote, so its records cannot be told apart.");
  }

  private void readObject(Row row) {
    objects++;
    scanner.reset(row.data(), row.start(), row.end());
    if (!scanner.accept('{')) {
      throw new SqlException(SqlState.INVALID_TEXT_REPRESENTATION, "record is not a JSON object");
    }
    if (!scanner.accept('}')) {
      do {
        Key key = readKey(row);
        scanner.expect(':');
        readValue(row, key.field());
      } while (scanner.accept(','));
      scanner.expect('}');
    }
    scanner.expectEnd();
  }

  private Key readKey(Row row) {
    scanner.peek();
    int from = scanner.position();
    scanner.skipString();
    int to = scanner.position();
    Key key = likely[row.size()];
    if (key == null || !Arrays.equals(key.token(), 0, key.token().length, row.data(), from, to)) {
      key = keys.computeIfAbsent(new String(row.data(), from, to - from, UTF_8), this::newKey);
      likely[row.size()] = key;
    }
    if (lastSeenIn[key.field()] == objects) {
      throw new SqlException(
          SqlState.INVALID_TEXT_REPRESENTATION,
          "object has the key " + Excerpt.of(fields.get(key.field())) + " twice");
    }
    lastSeenIn[key.field()] = objects;
    if (key.respelled()) {
      row.markUntidy();
    }
    return key;
  }

  private Key newKey(String written) {
    if (keys.size() == Row.MAX_FIELDS) {
      throw new SqlException(
          SqlState.PROGRAM_LIMIT_EXCEEDED,
          "the file has more than " + Row.MAX_FIELDS + " different keys");
    }
    byte[] token = written.getBytes(UTF_8);
    ByteWriter unescaped = new ByteWriter();
    JsonScanner.unescape(token, 1, token.length - 1, unescaped);
    String name = new String(unescaped.toArray(), UTF_8);
    Integer twin = fieldsByLooseName.putIfAbsent(FieldNames.loose(name), fields.size());
    if (twin != null && lastSeenIn[twin] != objects) {
      return new Key(token, twin, !name.equals(fields.get(twin)));
    }
    fields.add(name);
    return new Key(token, fields.size() - 1, false);
  }

  private void readValue(Row row, int field) {
    byte[] data = row.data();
    int first = scanner.peek();
    int from = scanner.position();
    Cell cell = row.add();
    if (first != '"') {
      scanner.skipValue();
      cell.set(field, formOf(first), data, from, scanner.position());
    } else if (scanner.skipString()) {
      ByteWriter value = cell.scratch();
      JsonScanner.unescape(data, from + 1, scanner.position() - 1, value);
      cell.set(field, Cell.Form.QUOTED, value.array(), 0, value.size());
    } else {
      cell.set(field, Cell.Form.QUOTED, data, from + 1, scanner.position() - 1);
    }
    cell.setToken(from, scanner.position());
    if (nullText != null && cell.is(nullText)) {
      cell.setNull();
      row.markUntidy();
    }
  }

  private static Cell.Form formOf(int first) {
    return switch (first) {
      case 'n' -> Cell.Form.NULL;
      case 't', 'f' -> Cell.Form.BOOLEAN;
      case '{', '[' -> Cell.Form.NESTED;
      default -> Cell.Form.NUMBER;
    };
  }
}
