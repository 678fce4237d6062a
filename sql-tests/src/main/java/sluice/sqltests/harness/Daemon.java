package sluice.sqltests.harness;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A run of {@code dev/kafka} or {@code dev/flink}. Closing lets it clear up after itself. */
public final class Daemon implements AutoCloseable {
  private static final Pattern SERVING = Pattern.compile("\\w+ is serving on ([^,]+).*");

  private final Process process;
  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final CompletableFuture<String> address = new CompletableFuture<>();

  public Daemon(String... command) throws IOException {
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    Thread reader = new Thread(this::read, "daemon-log");
    reader.setDaemon(true);
    reader.start();
  }

  /** Waits until it serves, and returns where. */
  public String address() {
    return address.join();
  }

  /** What it has printed so far. */
  public List<String> lines() {
    return List.copyOf(lines);
  }

  @Override
  public void close() {
    process.toHandle().destroy();
    process.onExit().join();
  }

  private void read() {
    process
        .inputReader()
        .lines()
        .forEach(
            line -> {
              lines.add(line);
              Matcher serving = SERVING.matcher(line);
              if (serving.matches()) {
                address.complete(serving.group(1));
              }
            });
    address.completeExceptionally(new IOException("It ended before it served: " + lines));
  }
}
