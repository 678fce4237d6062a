package sluice.server.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import sluice.values.bytes.ByteWriter;

/** Builds what a client sends. */
final class ClientBytes {
  private final ByteWriter bytes = new ByteWriter();

  static ClientBytes loggedIn() {
    return new ClientBytes().startUp(3 << 16, "user", "sluice", "");
  }

  /** A message without a type. Parts are as for {@link #message}. */
  ClientBytes startUp(Object... parts) {
    ByteWriter body = new ByteWriter();
    for (Object part : parts) {
      if (part instanceof String text) {
        body.write(text.getBytes(UTF_8)).writeByte(0);
      } else if (part instanceof Integer number) {
        body.writeInt(number);
      } else if (part instanceof Short number) {
        body.writeByte(number >> 8).writeByte(number);
      } else if (part instanceof Character letter) {
        body.writeByte(letter);
      } else {
        body.write((byte[]) part);
      }
    }
    bytes.writeInt(Integer.BYTES + body.size()).write(body.toArray());
    return this;
  }

  /** A part is a string, an integer, a short, a character or bytes. */
  ClientBytes message(char type, Object... parts) {
    bytes.writeByte(type);
    return startUp(parts);
  }

  ClientBytes query(String sql) {
    return message('Q', sql);
  }

  ClientBytes parse(String name, String sql) {
    return message('P', name, sql, (short) 0);
  }

  /** Binds parameters as text. */
  ClientBytes bind(String portal, String statement, String... parameters) {
    ByteWriter values = new ByteWriter();
    for (String parameter : parameters) {
      values.writeInt(parameter.getBytes(UTF_8).length).write(parameter.getBytes(UTF_8));
    }
    return message(
        'B', portal, statement, (short) 0, (short) parameters.length, values.toArray(), (short) 0);
  }

  ClientBytes execute(String portal, int maxRows) {
    return message('E', portal, maxRows);
  }

  /** Parses, binds and executes without names. */
  ClientBytes run(String sql, String... parameters) {
    return parse("", sql).bind("", "", parameters).execute("", 0);
  }

  ClientBytes copyData(String data) {
    return message('d', (Object) data.getBytes(UTF_8));
  }

  ClientBytes sync() {
    return message('S');
  }

  byte[] bytes() {
    return bytes.toArray();
  }
}
