package sluice.flinktests.cluster;

import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import sluice.sqltests.functions.TestJar;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.TempFolder;
import sluice.sqltests.harness.Tool;

/** A run of {@code dev/flink} on a free port, with enough slots for many queries at once. */
final class TestCluster implements AutoCloseable {
  private static final Pattern TASK_MANAGER = Pattern.compile("TaskManager \\d is process (\\d+)");
  private static final Pattern SERVING = Pattern.compile("Flink is serving on (\\S+),.*");
  private static final Path JOB_JAR =
      Path.of("..", "flink", "target", "sluice-flink-job.jar").toAbsolutePath();

  private final Tool process;
  private final Deque<Long> taskManagers = new ArrayDeque<>();
  private final HttpClient http = HttpClient.newHttpClient();
  private String url;

  /** Gives tests the one cluster of the run. */
  static final class Shared implements ParameterResolver {
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == TestCluster.class;
    }

    @Override
    public TestCluster resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return context
          .getRoot()
          .getStore(ExtensionContext.Namespace.GLOBAL)
          .computeIfAbsent(TestCluster.class);
    }
  }

  TestCluster() throws IOException {
    process =
        Tool.start(
            "../dev/flink",
            "0",
            "taskmanager.numberOfTaskSlots=20",
            "web.refresh-interval=200ms",
            "restart-strategy.type=fixed-delay",
            "restart-strategy.fixed-delay.attempts=1000",
            "env.java.opts.all=-XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m");
  }

  /** Waits until the cluster serves. */
  String url() throws IOException {
    List<String> seen = new ArrayList<>();
    while (url == null) {
      String line = process.output().readLine();
      assertTrue(line != null, () -> "The cluster did not start: " + seen);
      seen.add(line);
      Matcher taskManager = TASK_MANAGER.matcher(line);
      Matcher serving = SERVING.matcher(line);
      if (taskManager.matches()) {
        taskManagers.add(Long.valueOf(taskManager.group(1)));
      } else if (serving.matches()) {
        url = serving.group(1);
      }
    }
    return url;
  }

  /** A server in a process of its own that has this cluster, and the tests' functions. */
  ChildServer newServer() throws IOException {
    return newServer(url());
  }

  static ChildServer newServer(String url) {
    return new ChildServer(
        TempFolder.create(),
        Map.of("SLUICE_FLINK", url, "SLUICE_PLUGINS", TestJar.FOLDER.toAbsolutePath().toString()),
        "-Dsluice.flink.jar=" + JOB_JAR);
  }

  /** Ends one of the first two with {@code kill -9}. */
  void killTaskManager() {
    ProcessHandle victim = ProcessHandle.of(taskManagers.remove()).orElseThrow();
    victim.destroyForcibly();
    victim.onExit().join();
  }

  /** The states of the jobs that have had a name, in order of state. */
  String states(String name) throws IOException, InterruptedException {
    List<String> states = new ArrayList<>();
    for (JsonNode job : call("GET", "/jobs/overview").path("jobs")) {
      if (job.path("name").asText().equals(name)) {
        states.add(job.path("state").asText());
      }
    }
    return states.stream().sorted().collect(Collectors.joining(" "));
  }

  JsonNode call(String method, String path) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url() + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .build();
    return new ObjectMapper()
        .readTree(http.send(request, HttpResponse.BodyHandlers.ofString()).body());
  }

  /** The script stops its own processes, which it could not if it were killed. */
  @Override
  public void close() throws IOException {
    process.signal("TERM");
    process.finish(143);
  }
}
