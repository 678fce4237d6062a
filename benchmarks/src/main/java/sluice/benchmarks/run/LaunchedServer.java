package sluice.benchmarks.run;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.TempFolder;
import sluice.sqltests.harness.TestServer;

/** Sluice as its users start it, in a process of its own. */
public final class LaunchedServer implements TestServer {
  private final TempFolder folder = TempFolder.create();
  private final ProcessBuilder command;
  private Process process;
  private long launched;
  private int port;

  /** The options come before those of {@code JAVA_OPTS}. */
  LaunchedServer(List<String> launcher, List<String> javaOptions) {
    List<String> words = new ArrayList<>(launcher);
    words.addAll(
        List.of("serve", "--data", folder.path().resolve("data").toString(), "--port", "0"));
    command = new ProcessBuilder(words).redirectErrorStream(true);
    if (!javaOptions.isEmpty()) {
      command
          .environment()
          .merge("JAVA_OPTS", String.join(" ", javaOptions), (users, ours) -> ours + " " + users);
    }
    start();
  }

  @Override
  public int port() {
    return port;
  }

  /** Kills the server, so that the start includes recovery. */
  @Override
  public void restart() {
    process.toHandle().destroyForcibly();
    process.onExit().join();
    start();
  }

  public double secondsSinceLaunch() {
    return Figure.since(launched);
  }

  public double processorSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
  }

  /** The most memory that has been resident, as Linux counts it. */
  public long peakResidentBytes() throws IOException {
    String status = Files.readString(Path.of("/proc", Long.toString(process.pid()), "status"));
    return 1024 * Long.parseLong(status.replaceFirst("(?s).*VmHWM:\\s*(\\d+).*", "$1"));
  }

  /** Stops the server cleanly, so that a profiler writes its file. */
  @Override
  public void close() {
    try (folder) {
      process.toHandle().destroy();
      process.onExit().completeOnTimeout(process, 1, TimeUnit.MINUTES).join();
      process.destroyForcibly().onExit().join();
    }
  }

  private void start() {
    try {
      launched = System.nanoTime();
      process = command.start();
      BufferedReader log = process.inputReader();
      port = ChildServer.awaitPort(log);
      Thread echo =
          new Thread(
              () -> log.lines().filter(line -> !line.contains("INFO")).forEach(System.err::println),
              "server-log");
      echo.setDaemon(true);
      echo.start();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
