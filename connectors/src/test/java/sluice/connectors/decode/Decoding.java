package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import sluice.values.error.SqlException;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** Reads one input cut in every way, and checks that the cuts make no difference. */
record Decoding(List<Field> fields, Map<String, String> options, int maxRecordBytes) {
  static final List<Field> ID_AND_NOTE =
      List.of(new Field("id", SqlType.INTEGER), new Field("note", SqlType.TEXT));

  static Decoding of(List<Field> fields, String... options) {
    return new Decoding(fields, Loaded.options(options), Decoder.MAX_RECORD_BYTES);
  }

  static Decoding of(String... options) {
    return of(ID_AND_NOTE, options);
  }

  List<String> rows(String input) {
    return rows(input.getBytes(UTF_8));
  }

  List<String> rows(byte[] input) {
    return read(input, false).rows;
  }

  Loaded diverting(String input) {
    return read(input.getBytes(UTF_8), true);
  }

  SqlException failure(String input) {
    return failure(input.getBytes(UTF_8));
  }

  SqlException failure(byte[] input) {
    SqlException whole =
        assertThrows(SqlException.class, () -> read(input, Integer.MAX_VALUE, false));
    for (int size = 1; size < input.length; size++) {
      int pieceSize = size;
      SqlException cut = assertThrows(SqlException.class, () -> read(input, pieceSize, false));
      assertEquals(whole.getMessage() + whole.context(), cut.getMessage() + cut.context());
    }
    return whole;
  }

  Loaded read(byte[] input, boolean diverts) {
    Loaded whole = read(input, Integer.MAX_VALUE, diverts);
    for (int size = 1; size < input.length; size++) {
      Loaded cut = read(input, size, diverts);
      assertEquals(whole.rows, cut.rows, "in pieces of " + size);
      assertEquals(whole.diverted, cut.diverted, "in pieces of " + size);
    }
    return whole;
  }

  Loaded read(byte[] input, int pieceSize, boolean diverts) {
    return new Loaded(fields, diverts).read(input, pieceSize, maxRecordBytes, options);
  }
}
