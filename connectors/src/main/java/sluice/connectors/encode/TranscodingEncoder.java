package sluice.connectors.encode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Writes another encoder's text in an encoding other than UTF-8. */
final class TranscodingEncoder implements Encoder {
  private final Encoder text;
  private final CharsetEncoder encoder;
  private final ByteWriter scratch = new ByteWriter();

  TranscodingEncoder(Encoder text, Charset charset) {
    this.text = text;
    this.encoder = charset.newEncoder();
  }

  @Override
  public void writeHeader(ByteWriter out) {
    text.writeHeader(scratch.clear());
    transcode(out);
  }

  @Override
  public void writeRow(Batch batch, int row, ByteWriter out) {
    text.writeRow(batch, row, scratch.clear());
    transcode(out);
  }

  private void transcode(ByteWriter out) {
    String line = new String(scratch.array(), 0, scratch.size(), UTF_8);
    CharBuffer characters = CharBuffer.wrap(line);
    try {
      ByteBuffer encoded = encoder.encode(characters);
      out.write(encoded.array(), 0, encoded.limit());
    } catch (CharacterCodingException unmappable) {
      throw new SqlException(
          SqlState.UNTRANSLATABLE_CHARACTER,
          "character \"%s\" has no equivalent in encoding \"%s\""
              .formatted(
                  Character.toString(line.codePointAt(characters.position())),
                  encoder.charset().name()));
    }
  }
}
