package sluice.sqltests.harness;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sluice.server.cli.Main;

/** A server in a process of its own. Its restart follows a {@code kill -9}. */
public final class ChildServer implements TestServer {
  private static final Pattern SERVING = Pattern.compile("Serving .*:(\\d+)/sluice");

  private final TempFolder folder;
  private final Map<String, String> environment;
  private final List<String> javaOptions;
  private Process process;
  private int port;

  public ChildServer(String... javaOptions) {
    this(TempFolder.create(), Map.of(), javaOptions);
  }

  /** A server whose data is {@code data} in the folder, with further environment variables. */
  public ChildServer(TempFolder folder, Map<String, String> environment, String... javaOptions) {
    this.folder = folder;
    this.environment = environment;
    this.javaOptions = List.of(javaOptions);
    start();
  }

  /** A server with a heap of 256 MB and the optimising compiler, which exits if it runs out. */
  public static ChildServer withSmallHeap() {
    return new ChildServer(
        "-Xmx256m",
        "-XX:+ExitOnOutOfMemoryError",
        "-XX:TieredStopAtLevel=4",
        "-XX:-UseSerialGC",
        "-XX:+UseParallelGC");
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

  public long pid() {
    return process.pid();
  }

  public void kill() {
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }

  /** Starts the server after {@link #kill}, and fails if it ends before it serves. */
  public void start() {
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
      ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
      builder.environment().putAll(environment);
      process = builder.start();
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
