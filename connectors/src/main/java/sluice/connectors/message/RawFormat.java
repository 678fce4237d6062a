package sluice.connectors.message;

import java.util.List;
import java.util.Map;
import sluice.connectors.decode.MessageDecoder;
import sluice.connectors.decode.RecordShape;
import sluice.connectors.encode.MessageEncoder;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/** A message is one value. A key of several columns is written as CSV. */
final class RawFormat implements MessageFormat {
  @Override
  public String name() {
    return "raw";
  }

  @Override
  public List<String> options(boolean reads) {
    return List.of();
  }

  @Override
  public boolean isSingleValue() {
    return true;
  }

  @Override
  public MessageDecoder decoder(Map<String, String> options, RecordShape shape) {
    return MessageDecoder.raw(shape.fields().get(0).type(), Formats.CANONICAL);
  }

  @Override
  public MessageEncoder encoder(Map<String, String> options, List<Field> fields) {
    return fields.size() == 1
        ? MessageEncoder.raw(fields.get(0).type(), Formats.CANONICAL)
        : CopyFormat.CSV.encoder(options, fields);
  }
}
