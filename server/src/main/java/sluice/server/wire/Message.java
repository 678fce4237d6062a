package sluice.server.wire;

import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;

/**
 * A message from the client, without its length.
 *
 * @param length how much of {@code body} is used
 * @param refusal why the body was not read, if it was not
 */
record Message(char type, byte[] body, int length, @Nullable SqlException refusal) {
  /** The messages before a session starts, which have no type on the wire. */
  static final char START_UP = '\0';

  /** Input in which no further message can be found. */
  static final char GARBLED = '?';

  static final char BIND = 'B';
  static final char CLOSE = 'C';
  static final char DESCRIBE = 'D';
  static final char EXECUTE = 'E';
  static final char FUNCTION_CALL = 'F';
  static final char FLUSH = 'H';
  static final char PARSE = 'P';
  static final char QUERY = 'Q';
  static final char SYNC = 'S';
  static final char TERMINATE = 'X';
  static final char COPY_DONE = 'c';
  static final char COPY_DATA = 'd';
  static final char COPY_FAIL = 'f';
  static final char PASSWORD = 'p';

  static Message of(char type, byte[] body, int length) {
    return new Message(type, body, length, null);
  }

  static Message refused(char type, SqlException refusal) {
    return new Message(type, new byte[0], 0, refusal);
  }

  static boolean isKnown(char type) {
    return switch (type) {
      case BIND,
          CLOSE,
          DESCRIBE,
          EXECUTE,
          FUNCTION_CALL,
          FLUSH,
          PARSE,
          QUERY,
          SYNC,
          TERMINATE,
          COPY_DONE,
          COPY_DATA,
          COPY_FAIL,
          PASSWORD ->
          true;
      default -> false;
    };
  }

  /** Throws if the message was refused. */
  MessageReader read() {
    if (refusal != null) {
      throw refusal;
    }
    return new MessageReader(body, length);
  }
}
