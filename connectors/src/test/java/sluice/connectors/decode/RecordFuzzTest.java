package sluice.connectors.decode;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * The fuzz target {@code records}. Any bytes, read as CSV, text or JSON, are either refused with a
 * SQLSTATE or give the same rows however they are cut. The test replays the kept inputs.
 */
public final class RecordFuzzTest {
  private static final List<Field> FIELDS =
      List.of(
          new Field("id", SqlType.INTEGER),
          new Field("note", SqlType.TEXT),
          new Field("at", SqlType.TIMESTAMP),
          new Field("doc", SqlType.JSONB));

  private static final List<Decoding> DECODINGS =
      List.of(
          Decoding.of(FIELDS, "format", "csv"),
          Decoding.of(FIELDS, "format", "csv", "escape", "\\", "header", "true"),
          Decoding.of(FIELDS, "format", "text"),
          Decoding.of(FIELDS, "format", "json"));

  public static void fuzzerTestOneInput(byte[] input) {
    for (Decoding decoding : DECODINGS) {
      assertEquals(
          read(decoding, input, Math.max(1, input.length)),
          read(decoding, input, 1 + input.length % 7));
    }
  }

  @Test
  void keptInputs() throws IOException {
    try (Stream<Path> inputs = Files.list(Path.of("src/test/fuzz/records"))) {
      for (Path input : inputs.toList()) {
        assertDoesNotThrow(() -> fuzzerTestOneInput(Files.readAllBytes(input)), input::toString);
      }
    }
  }

  private static List<List<String>> read(Decoding decoding, byte[] input, int pieceSize) {
    try {
      Loaded loaded = decoding.read(input, pieceSize, true);
      return List.of(loaded.rows, loaded.diverted);
    } catch (SqlException refused) {
      assertNotEquals(SqlState.INTERNAL_ERROR, refused.state());
      return List.of(List.of(refused.state().name()));
    }
  }
}
