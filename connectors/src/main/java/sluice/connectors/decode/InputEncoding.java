package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.connectors.CopyOptions;
import sluice.connectors.Format;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Hands on input as UTF-8 without a byte-order mark. A mark outranks the encoding that was named.
 */
final class InputEncoding {
  private static final int LONGEST_MARK = 3;

  private final Charset named;
  private final ByteWriter head = new ByteWriter();
  private boolean settled;
  private @Nullable Transcoder transcoder;

  InputEncoding(CopyOptions options) {
    named = Objects.requireNonNullElse(options.encoding(), UTF_8);
    settled = options.format() == Format.BINARY;
  }

  void convert(byte[] source, int from, int to, boolean last, ByteWriter out) {
    if (!settled) {
      head.write(source, from, to);
      if (head.size() >= LONGEST_MARK || last) {
        convert(head.array(), settle(), head.size(), last, out);
      }
    } else if (transcoder == null) {
      out.write(source, from, to);
    } else {
      transcoder.convert(source, from, to, last, out);
    }
  }

  /** The input from which a record came. */
  byte[] restore(byte[] record) {
    return transcoder == null ? record : transcoder.restore(record);
  }

  /** The error, put in terms of the input's encoding if that is its cause. */
  SqlException explain(SqlException error, byte[] record) {
    if (error.state() != SqlState.CHARACTER_NOT_IN_REPERTOIRE
        || IntStream.range(0, record.length).allMatch(at -> record[at] > 0)) {
      return error;
    }
    return transcoder == null
        ? error.withHint(Hints.forEncoding(record))
        : transcoder.invalidInput();
  }

  /** Chooses the encoding, and returns the length of the mark. */
  private int settle() {
    Charset charset = named;
    int length = 0;
    for (Charset candidate : List.of(UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
      byte[] mark = "\ufeff".getBytes(candidate);
      if (head.size() >= mark.length
          && Arrays.equals(head.array(), 0, mark.length, mark, 0, mark.length)) {
        charset = candidate;
        length = mark.length;
      }
    }
    transcoder = charset.equals(UTF_8) ? null : new Transcoder(charset);
    settled = true;
    return length;
  }
}
