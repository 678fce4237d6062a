package sluice.sqltests.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A running program, such as a real client. Its two outputs are read as one. Closing kills it. */
public final class Tool implements AutoCloseable {
  private final Process process;
  private final BufferedReader output;

  public Tool(ProcessBuilder command) throws IOException {
    process = command.redirectErrorStream(true).start();
    output = process.inputReader(UTF_8);
  }

  /** Starts a client that the machine's own Postgres settings and language cannot reach. */
  public static Tool start(String... command) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().keySet().removeIf(name -> name.startsWith("PG"));
    builder.environment().putAll(Map.of("LC_ALL", "C.UTF-8", "PGCLIENTENCODING", "UTF8"));
    return new Tool(builder);
  }

  /** Runs a client that must succeed, and returns its output. */
  public static String run(String... command) throws IOException {
    try (Tool tool = start(command)) {
      return tool.finish(0);
    }
  }

  /**
   * Skips the test unless the command succeeds. In CI, where everything is installed, it fails the
   * test instead.
   */
  public static void require(String what, String... probe) {
    try (Tool tool = start(probe)) {
      if (tool.process.onExit().join().exitValue() != 0) {
        throw new IOException(String.join(" ", probe) + " failed");
      }
    } catch (IOException absent) {
      String message =
          what + " is not installed (" + absent.getMessage() + "); .ci/run shows how to install it";
      if ("true".equals(System.getenv("CI"))) {
        fail(message);
      }
      System.err.println("Skipping a test: " + message);
      abort(message);
    }
  }

  public BufferedReader output() {
    return output;
  }

  public void type(String text) throws IOException {
    process.getOutputStream().write(text.getBytes(UTF_8));
    process.getOutputStream().flush();
  }

  /** Reads the output up to a line that is the given one. */
  public void awaitLine(String expected) throws IOException {
    List<String> seen = new ArrayList<>();
    for (String line = output.readLine(); !expected.equals(line); line = output.readLine()) {
      assertNotNull(line, () -> "The output ended without \"" + expected + "\": " + seen);
      seen.add(line);
    }
  }

  /** Sends a signal, such as {@code INT}. */
  public void signal(String name) throws IOException {
    run("sh", "-c", "kill -" + name + " " + process.pid());
  }

  /** Ends the input, checks the exit status, and returns the rest of the output. */
  public String finish(int status) throws IOException {
    process.getOutputStream().close();
    String rest = output.lines().collect(Collectors.joining("\n"));
    assertEquals(status, process.onExit().join().exitValue(), rest);
    return rest;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
