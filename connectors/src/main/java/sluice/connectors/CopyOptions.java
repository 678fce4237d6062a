package sluice.connectors;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sluice.connectors.spelling.EpochUnit;
import sluice.values.type.Field;

/**
 * The options of a {@code COPY}, checked and with their defaults filled in. Sets hold column
 * indexes.
 *
 * @param encoding the encoding, if one was named
 * @param epoch the unit of a JSON number that stands for a time, if one was named
 * @param base64 whether a JSON string for a {@code bytea} is in Base64
 * @param origin the encoding of the bytes in each record's {@link RecordOrigin}, if records have
 *     one
 */
public record CopyOptions(
    Format format,
    Header header,
    byte delimiter,
    String nullText,
    byte quote,
    byte escape,
    @Nullable Charset encoding,
    Set<Integer> forceQuote,
    Set<Integer> forceNotNull,
    Set<Integer> forceNull,
    @Nullable EpochUnit epoch,
    boolean base64,
    @Nullable Charset origin) {

  /** What the first line is. */
  public enum Header {
    ABSENT,
    PRESENT,
    /** Present, and it must name the columns in order. */
    MATCH
  }

  /** The options of a {@code COPY FROM}; names are in lower case. */
  public static CopyOptions forInput(Map<String, String> options, List<Field> fields) {
    return new OptionReader(options, fields, true).read();
  }

  /** The options of a {@code COPY TO}; names are in lower case. */
  public static CopyOptions forOutput(Map<String, String> options, List<Field> fields) {
    return new OptionReader(options, fields, false).read();
  }
}
