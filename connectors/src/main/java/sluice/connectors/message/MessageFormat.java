package sluice.connectors.message;

import java.util.List;
import java.util.Map;
import sluice.connectors.decode.MessageDecoder;
import sluice.connectors.decode.RecordShape;
import sluice.connectors.encode.MessageEncoder;
import sluice.values.type.Field;

/**
 * One value of the option {@code format}. Its methods take all the options of the stream or sink.
 */
public interface MessageFormat {
  /** In lower case. */
  String name();

  /** The further options that it takes, when it reads or else when it writes. */
  List<String> options(boolean reads);

  /** Whether a message is the value of one column, and not a record of them all. */
  default boolean isSingleValue() {
    return false;
  }

  MessageDecoder decoder(Map<String, String> options, RecordShape shape);

  /** A writer of messages, or of their keys. */
  MessageEncoder encoder(Map<String, String> options, List<Field> fields);
}
