package sluice.loader.read;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.connectors.Encodings;
import sluice.connectors.decode.Transcoder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The encoding of a file.
 *
 * @param name its name, as {@code COPY} takes it
 * @param markLength the length of the byte-order mark
 * @param assumed whether it is UTF-8 only for want of a sign to the contrary
 */
public record Encoding(String name, int markLength, boolean assumed) {
  static final String UTF8 = "UTF8";

  private static final int HEAD = 1024;
  private static final Map<String, String> OTHER_FILES =
      Map.of(
          "504b0304", "a zip archive or a workbook",
          "d0cf11e0", "a workbook",
          "5041523115", "a Parquet file",
          "28b52ffd", "compressed with zstd",
          "fd377a58", "compressed with xz",
          "425a683931415926", "compressed with bzip2",
          "fffe0000", "in UTF-32",
          "255044462d", "a PDF");

  /** Judges by the first bytes. As in {@code COPY}, a byte-order mark outranks the name given. */
  static Encoding of(Input input, @Nullable String named) throws IOException {
    if (named != null && Encodings.byName(named) == null) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE, "the encoding \"" + named + "\" is not known")
          .withHint("Common ones for --encoding are UTF8, WIN1252, LATIN1, UTF16LE and SJIS.");
    }
    byte[] head;
    try (InputStream bytes = input.open()) {
      head = bytes.readNBytes(HEAD);
    }
    String hex = HexFormat.of().formatHex(head);
    OTHER_FILES.forEach(
        (magic, what) -> {
          if (hex.startsWith(magic)) {
            throw new SqlException(SqlState.BAD_COPY_FILE_FORMAT, "the file is " + what)
                .withHint("Unpack it, or save it as CSV or JSON in UTF-8.");
          }
        });
    for (String name : List.of(UTF8, "UTF16LE", "UTF16BE")) {
      byte[] mark = "\ufeff".getBytes(requireNonNull(Encodings.byName(name)));
      if (hex.startsWith(HexFormat.of().formatHex(mark))) {
        return new Encoding(name, mark.length, false);
      }
    }
    if (named != null) {
      return new Encoding(named, 0, false);
    }
    int[] zeros = new int[2];
    for (int at = 0; at < head.length; at++) {
      zeros[at & 1] += head[at] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) * 5 > head.length) {
      return new Encoding(zeros[0] > zeros[1] ? "UTF16BE" : "UTF16LE", 0, false);
    }
    return new Encoding(UTF8, 0, true);
  }

  Charset charset() {
    return requireNonNull(Encodings.byName(name));
  }

  /** The bytes of the file from which some text came. */
  public byte[] restore(byte[] text) {
    return name.equals(UTF8) ? text : new Transcoder(charset()).restore(text);
  }
}
