package sluice.sqltests.harness;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sluice.server.cli.Main;

/** A server in a process of its own. Its restart follows a {@code kill -9}. */
public final class ChildServer implements TestServer {
  private static final Pattern SERVING = Pattern.compile("Serving .*:(\\d+)/sluice");

  private final TempFolder folder = TempFolder.create();
  private final List<String> javaOptions;
  private Process process;
  private int port;

  public ChildServer(String... javaOptions) {
    this.javaOptions = List.of(javaOptions);
    start();
  }

  /** Reads a server's output until it says that it is serving, and returns its port. */
  public static int awaitPort(BufferedReader output) throws IOException {
    StringBuilder seen = new StringBuilder();
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      Matcher serving = SERVING.matcher(line);
      if (serving.find()) {
        return Integer.parseInt(serving.group(1));
      }
      seen.append('\n').append(line);
    }
    throw new IOException("The server did not start:" + seen);
  }

  @Override
  public int port() {
    return port;
  }

  @Override
  public void restart() {
    kill();
    start();
  }

  @Override
  public void close() {
    kill();
    folder.close();
  }

  private void kill() {
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }

  private void start() {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                // A killed server leaves its copy of RocksDB's library in the temp folder.
                "-Djava.io.tmpdir=" + folder.path()));
    command.addAll(javaOptions);
    command.addAll(
        List.of(
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "serve",
            "--data",
            folder.path().resolve("data").toString(),
            "--port",
            "0"));
    try {
      process = new ProcessBuilder(command).redirectErrorStream(true).start();
      BufferedReader output = process.inputReader();
      port = awaitPort(output);
      Thread echo =
          new Thread(() -> output.lines().forEach(System.err::println), "child-server-log");
      echo.setDaemon(true);
      echo.start();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
