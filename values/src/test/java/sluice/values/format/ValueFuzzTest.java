package sluice.values.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/**
 * Fuzz targets for the parsers of values. Any text is either refused with a SQLSTATE, or gives a
 * value that prints as text which reads back the same. The tests replay the kept inputs.
 */
public final class ValueFuzzTest {
  /** The target {@code json}. */
  public static final class Documents {
    private Documents() {}

    public static void fuzzerTestOneInput(byte[] input) {
      check(input, SqlType.JSON, SqlType.JSONB);
    }
  }

  /** The target {@code dates}. */
  public static final class Dates {
    private Dates() {}

    public static void fuzzerTestOneInput(byte[] input) {
      check(input, SqlType.DATE, SqlType.TIME, SqlType.TIMESTAMP, SqlType.TIMESTAMPTZ);
    }
  }

  /** The target {@code intervals}. */
  public static final class Spans {
    private Spans() {}

    public static void fuzzerTestOneInput(byte[] input) {
      check(input, SqlType.INTERVAL);
    }
  }

  @Test
  void json() throws IOException {
    replay("json", Documents::fuzzerTestOneInput);
  }

  @Test
  void dates() throws IOException {
    replay("dates", Dates::fuzzerTestOneInput);
  }

  @Test
  void intervals() throws IOException {
    replay("intervals", Spans::fuzzerTestOneInput);
  }

  private static void replay(String name, Consumer<byte[]> target) throws IOException {
    try (Stream<Path> inputs = Files.list(Path.of("src/test/fuzz", name))) {
      for (Path input : inputs.toList()) {
        assertDoesNotThrow(() -> target.accept(Files.readAllBytes(input)), input::toString);
      }
    }
  }

  private static void check(byte[] input, SqlType... types) {
    for (SqlType type : types) {
      Object value;
      try {
        value = TextFormat.parse(type, new String(input, UTF_8), Formats.CANONICAL);
      } catch (SqlException refused) {
        assertNotEquals(SqlState.INTERNAL_ERROR, refused.state());
        continue;
      }
      String printed = TextFormat.format(type, value, Formats.CANONICAL);
      assertEquals(
          printed,
          TextFormat.format(
              type, TextFormat.parse(type, printed, Formats.CANONICAL), Formats.CANONICAL));
    }
  }
}
