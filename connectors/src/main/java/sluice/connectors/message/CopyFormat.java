package sluice.connectors.message;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import sluice.connectors.CopyOptions;
import sluice.connectors.decode.MessageDecoder;
import sluice.connectors.decode.RecordShape;
import sluice.connectors.encode.MessageEncoder;
import sluice.values.type.Field;
import sluice.values.type.Formats;

/** A message is one record of a format of {@code COPY}. */
record CopyFormat(String name, List<String> readOptions, List<String> writeOptions)
    implements MessageFormat {
  private static final List<String> CSV_OPTIONS = List.of("delimiter", "null", "quote", "escape");

  static final CopyFormat CSV = new CopyFormat("csv", CSV_OPTIONS, CSV_OPTIONS);
  static final CopyFormat JSON = new CopyFormat("json", List.of("epoch", "bytes"), List.of());

  @Override
  public List<String> options(boolean reads) {
    return reads ? readOptions : writeOptions;
  }

  @Override
  public MessageDecoder decoder(Map<String, String> options, RecordShape shape) {
    return MessageDecoder.of(
        CopyOptions.forInput(own(options, true), shape.fields()), Formats.CANONICAL, shape);
  }

  @Override
  public MessageEncoder encoder(Map<String, String> options, List<Field> fields) {
    return MessageEncoder.of(
        CopyOptions.forOutput(own(options, false), fields), fields, Formats.CANONICAL);
  }

  private Map<String, String> own(Map<String, String> options, boolean reads) {
    Map<String, String> own = new TreeMap<>(options);
    own.keySet().retainAll(options(reads));
    own.put("format", name);
    return own;
  }
}
