package sluice.values.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import sluice.values.bytes.ByteWriter;

/**
 * Values of jsonb as keys, in Postgres's order: null, strings, numbers, booleans, arrays, objects.
 * A container sorts by its size before its members.
 */
final class JsonbKeys {
  private static final int EMPTY_ROOT_ARRAY = 0;
  private static final int NULL = 1;
  private static final int STRING = 2;
  private static final int NUMBER = 3;
  private static final int FALSE = 4;
  private static final int TRUE = 5;
  private static final int ARRAY = 6;
  private static final int OBJECT = 7;

  /** Stored values are valid already, whatever their size. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Integer.MAX_VALUE)
                  .maxNumberLength(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private JsonbKeys() {}

  static void write(byte[] data, int from, int to, ByteWriter out) {
    if (to - from == 2 && data[from] == '[') {
      out.writeByte(EMPTY_ROOT_ARRAY);
      return;
    }
    // Where the size of each open container goes.
    Deque<Integer> sizes = new ArrayDeque<>();
    try (JsonParser parser = JSON.createParser(data, from, to - from)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token.isStructEnd()) {
          sizes.pop();
          continue;
        }
        if (token != JsonToken.FIELD_NAME && !sizes.isEmpty()) {
          int at = sizes.element();
          ByteWriter.INT.set(out.array(), at, (int) ByteWriter.INT.get(out.array(), at) + 1);
        }
        switch (token) {
          case START_ARRAY, START_OBJECT -> {
            sizes.push(out.writeByte(token == JsonToken.START_ARRAY ? ARRAY : OBJECT).size());
            out.writeInt(0);
          }
          case FIELD_NAME, VALUE_STRING -> {
            byte[] text = parser.getText().getBytes(UTF_8);
            KeyCodec.writeString(text, 0, text.length, out.writeByte(STRING));
          }
          case VALUE_NULL -> out.writeByte(NULL);
          case VALUE_FALSE -> out.writeByte(FALSE);
          case VALUE_TRUE -> out.writeByte(TRUE);
          default -> NumericKeys.write(parser.getDecimalValue(), out.writeByte(NUMBER));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
