package sluice.sqltests.kafka;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import sluice.sqltests.functions.TestJar;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.TempFolder;
import sluice.sqltests.harness.TestServer;
import sluice.sqltests.harness.Tool;

/**
 * A server run by {@code ./sluice} of another checkout, which the system property {@code release}
 * names. It writes the {@link ReleaseFixture}s.
 */
public final class ReleasedServer implements TestServer {
  /** The system property. */
  public static final String CHECKOUT = "release";

  private final TempFolder folder = TempFolder.create();
  private final List<String> command = new ArrayList<>();
  private Process process;
  private int port;

  /** The options are further ones of {@code sluice serve}. It has the tests' functions. */
  public ReleasedServer(String... options) throws IOException {
    command.addAll(List.of(launcher(), "serve", "--data", data().toString(), "--port", "0"));
    command.addAll(List.of(options));
    start();
    Files.copy(
        TestJar.FOLDER.resolve(TestJar.NAME),
        Files.createDirectories(data().resolve("plugins")).resolve(TestJar.NAME));
  }

  /** As in {@code 0.1.0}. */
  static String version() throws IOException {
    String output = Tool.run(launcher(), "--version");
    return output.substring(output.lastIndexOf(' ') + 1);
  }

  Path data() {
    return folder.path().resolve("data");
  }

  @Override
  public int port() {
    return port;
  }

  @Override
  public void restart() {
    stop();
    start();
  }

  @Override
  public void close() {
    stop();
    folder.close();
  }

  void stop() {
    process.toHandle().destroy();
    process.onExit().join();
  }

  void start() {
    try {
      process = new ProcessBuilder(command).redirectErrorStream(true).start();
      BufferedReader output = process.inputReader();
      port = ChildServer.awaitPort(output);
      Thread echo = new Thread(() -> output.lines().forEach(System.err::println), "release-log");
      echo.setDaemon(true);
      echo.start();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static String launcher() {
    return Path.of(System.getProperty(CHECKOUT), "sluice").toString();
  }
}
