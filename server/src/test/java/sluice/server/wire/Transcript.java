package sluice.server.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gives what a server sent as words, such as {@code T D(1,a) C(SELECT 1) Z(I)}. */
final class Transcript {
  private Transcript() {}

  /** Parameter statuses are left out until the session has started. */
  static String of(byte[] sent) {
    ByteBuffer in = ByteBuffer.wrap(sent);
    StringJoiner words = new StringJoiner(" ");
    boolean started = false;
    while (in.hasRemaining()) {
      char type = (char) in.get();
      if (type == 'N' && !started) {
        words.add("declined");
        continue;
      }
      byte[] body = new byte[in.getInt() - Integer.BYTES];
      in.get(body);
      started |= type == 'K';
      if (started || type != 'S') {
        String content = content(type, new MessageReader(body, body.length));
        words.add(content.isEmpty() ? String.valueOf(type) : type + "(" + content + ")");
      }
    }
    return words.toString();
  }

  private static String content(char type, MessageReader body) {
    return switch (type) {
      case 'Z' -> String.valueOf(body.readType());
      case 'C' -> body.readString();
      case 'S' -> body.readString() + "=" + body.readString();
      case 'E', 'N' -> report(body);
      case 'D' -> list(body, () -> value(body));
      case 't' -> list(body, () -> Integer.toString(body.readInt()));
      case 'v' -> (body.readInt() & 0xffff) + "," + body.readInt();
      case 'd' -> new String(body.body(), UTF_8).strip();
      default -> "";
    };
  }

  private static String report(MessageReader body) {
    Map<Character, String> fields = new HashMap<>();
    for (char code = body.readType(); code != 0; code = body.readType()) {
      fields.put(code, body.readString());
    }
    return (fields.get('S').equals("FATAL") ? "FATAL " : "") + fields.get('C');
  }

  private static String list(MessageReader body, Supplier<String> item) {
    return Stream.generate(item).limit(body.readShort()).collect(Collectors.joining(","));
  }

  private static String value(MessageReader body) {
    int length = body.readInt();
    return length < 0 ? "NULL" : new String(body.body(), body.skip(length), length, UTF_8);
  }
}
