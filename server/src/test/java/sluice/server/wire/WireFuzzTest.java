package sluice.server.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import sluice.database.Database;
import sluice.database.DatabaseOptions;
import sluice.values.bytes.ByteWriter;

/**
 * The fuzz target {@code wire}. No bytes, before or after logging in, cause an internal error or
 * keep the connection from ending. The client has no rights, so it can create nothing. The test
 * replays the kept inputs.
 */
public final class WireFuzzTest {
  private static final Limits LIMITS = new Limits(10, 1000, Duration.ofSeconds(30), null);

  private static Database database;

  @BeforeAll
  public static void fuzzerInitialize() throws IOException {
    Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target")), "wire");
    database = Database.open(folder, DatabaseOptions.defaults());
    byte[] setUp =
        ClientBytes.loggedIn()
            .query("CREATE USER guest; CREATE STREAM t (a int); GRANT INSERT ON t TO guest")
            .bytes();
    assertFalse(Exchange.converse(database, LIMITS, setUp, 0).contains("E("));
  }

  @AfterAll
  public static void fuzzerTearDown() {
    database.close();
  }

  public static void fuzzerTestOneInput(byte[] input) {
    check(
        new ByteWriter()
            .write(
                new ClientBytes()
                    .startUp(3 << 16, "user", "guest", "database", "sluice", "")
                    .bytes())
            .write(input)
            .toArray());
    // The superuser could make the server connect to other hosts.
    if (!new String(input, UTF_8).contains("user\0sluice")) {
      check(input);
    }
  }

  @Test
  void keptInputs() throws IOException {
    try (Stream<Path> inputs = Files.list(Path.of("src/test/fuzz/wire"))) {
      for (Path input : inputs.toList()) {
        assertDoesNotThrow(() -> fuzzerTestOneInput(Files.readAllBytes(input)), input::toString);
      }
    }
  }

  private static void check(byte[] bytes) {
    String answers = Exchange.converse(database, LIMITS, bytes, 0);
    assertFalse(answers.contains("E(XX000)") || answers.contains("E(FATAL XX000)"), answers);
  }
}
