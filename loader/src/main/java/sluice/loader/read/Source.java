package sluice.loader.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.List;

/** A file whose encoding and layout are known. */
public record Source(Input input, Dialect dialect, Encoding encoding, Layout layout) {
  /**
   * Looks at the start of a file. The encoding may be {@linkplain Encoding#assumed assumed}.
   *
   * @param columns those that the file may fill, or none if the target has yet to be made
   */
  public static Source examine(Input input, Dialect dialect, List<String> columns)
      throws IOException {
    Encoding encoding = Encoding.of(input, dialect.encoding());
    if (encoding.assumed() && !startsAsUtf8(input, encoding)) {
      encoding = CodePage.of(input);
    }
    return in(encoding, input, dialect, columns);
  }

  /** Reads the whole file to settle its encoding. */
  public Source reexamine(List<String> columns) throws IOException {
    return in(CodePage.of(input), input, dialect, columns);
  }

  public Rows open() throws IOException {
    Text text = new Text(input, encoding);
    try {
      text.skipLines(layout.skip());
    } catch (IOException failure) {
      text.close();
      throw failure;
    }
    return layout instanceof Layout.Delimited delimited
        ? new DelimitedRows(text, delimited, dialect)
        : new JsonRows(text, (Layout.Json) layout, dialect);
  }

  /** Says what to do about a record that is not text in this encoding. */
  public String encodingHint(byte[] record) {
    byte[] bytes = encoding.restore(record);
    int at = 0;
    while (at < bytes.length && bytes[at] >= 0) {
      at++;
    }
    return at == bytes.length
        ? "Text cannot hold a NUL byte."
        : CodePage.choices(
            Arrays.copyOfRange(bytes, Math.max(0, at - 8), Math.min(bytes.length, at + 12)));
  }

  private static Source in(Encoding encoding, Input input, Dialect dialect, List<String> columns)
      throws IOException {
    return new Source(
        input, dialect, encoding, new LayoutSearch(input, encoding, dialect, columns).layout());
  }

  /** Checks the text from which the layout is found. */
  private static boolean startsAsUtf8(Input input, Encoding encoding) throws IOException {
    try (Text text = new Text(input, encoding)) {
      return !UTF_8
          .newDecoder()
          .decode(
              ByteBuffer.wrap(text.data(), 0, text.limit()),
              CharBuffer.allocate(text.limit()),
              text.ended())
          .isError();
    }
  }
}
