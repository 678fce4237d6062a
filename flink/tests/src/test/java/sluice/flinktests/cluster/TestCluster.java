package sluice.flinktests.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import sluice.sqltests.functions.TestJar;
import sluice.sqltests.harness.Checkout;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.Daemon;
import sluice.sqltests.harness.TempFolder;

/** A run of {@code dev/flink} on a free port, with enough slots for many queries at once. */
final class TestCluster implements AutoCloseable {
  private static final Pattern TASK_MANAGER = Pattern.compile("TaskManager \\d is process (\\d+)");
  private static final Path JOB_JAR = Checkout.ROOT.resolve("flink/target/sluice-flink-job.jar");

  private final Daemon process;
  private final HttpClient http = HttpClient.newHttpClient();
  private int killed;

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
        new Daemon(
            Checkout.ROOT.resolve("dev/flink").toString(),
            "0",
            "taskmanager.numberOfTaskSlots=20",
            "taskmanager.memory.managed.size=8g",
            "pekko.ask.timeout=2min",
            "restart-strategy.type=fixed-delay",
            "restart-strategy.fixed-delay.attempts=1000",
            // Each job loads its classes afresh, which is most of what these tests cost.
            "env.java.opts.all=-XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m"
                + " -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote -Xms1g -XX:MetaspaceSize=512m");
  }

  String address() {
    return process.address();
  }

  Path checkpoints() throws IOException, InterruptedException {
    for (JsonNode setting : call("GET", "/jobmanager/config")) {
      if (setting.path("key").asText().equals("execution.checkpointing.dir")) {
        return Path.of(URI.create(setting.path("value").asText()));
      }
    }
    throw new IOException("the cluster has no folder for checkpoints");
  }

  /** A server in a process of its own that has this cluster, and the tests' functions. */
  ChildServer newServer() {
    return newServer(address());
  }

  /** Such a server on a folder that has its data and its functions. */
  ChildServer newServer(TempFolder folder) {
    return new ChildServer(
        folder, Map.of("SLUICE_FLINK", address()), "-Dsluice.flink.jar=" + JOB_JAR);
  }

  static ChildServer newServer(String url) {
    return new ChildServer(
        TempFolder.create(),
        Map.of("SLUICE_FLINK", url, "SLUICE_PLUGINS", TestJar.FOLDER.toAbsolutePath().toString()),
        "-Dsluice.flink.jar=" + JOB_JAR);
  }

  /** The process of every TaskManager that it has had, oldest first. */
  List<Long> taskManagers() {
    return process.lines().stream()
        .map(TASK_MANAGER::matcher)
        .filter(Matcher::matches)
        .map(line -> Long.valueOf(line.group(1)))
        .toList();
  }

  /** Ends the oldest with {@code kill -9}. */
  void killTaskManager() {
    ProcessHandle victim = ProcessHandle.of(taskManagers().get(killed++)).orElseThrow();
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
        HttpRequest.newBuilder(URI.create(process.address() + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .build();
    return new ObjectMapper()
        .readTree(http.send(request, HttpResponse.BodyHandlers.ofString()).body());
  }

  @Override
  public void close() {
    process.close();
  }
}
