package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import sluice.connectors.CopyOptions;
import sluice.connectors.Format;
import sluice.values.error.SqlException;
import sluice.values.type.Field;

/** Says what a malformed record looks like, and which option would read it. */
final class Hints {
  private static final int EXCERPT_BYTES = 100;
  private static final String SEPARATORS = ",;\t|";

  private Hints() {}

  /** A column and its value, for an error's context. */
  static String column(String name, byte[] data, int from, int to) {
    return "column " + name + ": " + excerpt(data, from, to);
  }

  /** The start of some input, in quotes. */
  static String excerpt(byte[] data, int from, int to) {
    int end = Math.min(to, from + EXCERPT_BYTES);
    while (end < to && end > from && (data[end] & 0xc0) == 0x80) {
      end--;
    }
    return '"'
        + new String(data, from, end - from, UTF_8).replace('\0', '\ufffd')
        + (end < to ? "...\"" : "\"");
  }

  /** A hint for a record that is not UTF-8. */
  static String forEncoding(byte[] record) {
    if (record.length > 1 && record[0] == 0x1f && record[1] == (byte) 0x8b) {
      return "The data looks compressed with gzip. Decompress it first.";
    }
    int[] zeros = new int[2];
    for (int at = 0; at < record.length; at++) {
      zeros[at & 1] += record[at] == 0 ? 1 : 0;
    }
    if (zeros[0] + zeros[1] == 0) {
      return "The data looks like a Windows or Latin encoding. Name it, as in ENCODING 'WIN1252'.";
    }
    if (Math.max(zeros[0], zeros[1]) * 3 < record.length) {
      return "Text cannot hold a NUL byte.";
    }
    return "The data looks like UTF-16. Add ENCODING '"
        + (zeros[0] > zeros[1] ? "UTF16BE" : "UTF16LE")
        + "'.";
  }

  /** Adds a hint to the error if other options would fit the record better. */
  static SqlException forDelimited(
      SqlException error, byte[] record, CopyOptions options, List<Field> fields) {
    String line = new String(record, UTF_8).strip();
    if (line.startsWith("{\"")
        && line.endsWith("}")
        && split(line, '\t').size() == 1
        && fields.size() > 1) {
      return error.withHint("The data looks like JSON Lines. Add FORMAT json.");
    }
    List<String> values = split(line, (char) options.delimiter());
    if (values.size() != fields.size()) {
      for (char separator : SEPARATORS.toCharArray()) {
        int count = split(line, separator).size();
        if (count == fields.size() ? count > 1 : values.size() == 1 && count > 2) {
          return error.withHint(separatorHint(separator, options));
        }
      }
    } else if (options.header() == CopyOptions.Header.ABSENT && namesColumns(values, fields)) {
      return error.withHint("The line looks like a header. Add HEADER.");
    }
    return error;
  }

  private static String separatorHint(char separator, CopyOptions options) {
    String found =
        "The fields look separated by "
            + (separator == '\t' ? "tabs" : "\"" + separator + "\"")
            + ". ";
    String delimiter = "DELIMITER " + (separator == '\t' ? "E'\\t'" : "'" + separator + "'");
    if (options.format() == Format.CSV || separator == '\t') {
      return found + "Use " + delimiter + ".";
    }
    return found + (separator == ',' ? "Use FORMAT csv." : "Use FORMAT csv, " + delimiter + ".");
  }

  private static boolean namesColumns(List<String> values, List<Field> fields) {
    long matches =
        IntStream.range(0, values.size())
            .filter(i -> values.get(i).strip().equalsIgnoreCase(fields.get(i).name()))
            .count();
    return matches * 2 >= fields.size();
  }

  private static List<String> split(String line, char separator) {
    StringBuilder bare = new StringBuilder();
    boolean quoted = false;
    for (char character : line.toCharArray()) {
      if (character == '"') {
        quoted = !quoted;
      } else if (!quoted || character != separator) {
        bare.append(character);
      }
    }
    return List.of(bare.toString().split(Pattern.quote(String.valueOf(separator)), -1));
  }
}
