import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The program behind {@code dev/flink}: it starts Flink's processes, and stops them with itself.
 */
public final class Cluster {
  private static final String HOST = "127.0.0.1";
  private static final int TASK_MANAGERS = 2;
  private static final long BETWEEN_LOOKS_MILLIS = 250;

  private final Path folder;
  private final Map<String, String> settings = new TreeMap<>();
  private final List<Process> processes = new ArrayList<>();
  private boolean stopping;

  private Cluster(Path folder, int port, List<String> given) throws IOException {
    this.folder = folder;
    List<String> own =
        List.of(
            "rest.address=" + HOST,
            "rest.bind-address=" + HOST,
            "rest.port=" + port,
            "jobmanager.rpc.address=" + HOST,
            "jobmanager.bind-host=" + HOST,
            "jobmanager.rpc.port=" + freePort(0),
            "taskmanager.host=" + HOST,
            "taskmanager.bind-host=" + HOST,
            "taskmanager.numberOfTaskSlots=2",
            // Flink's own scripts work these sizes out from the size of the process.
            "taskmanager.cpu.cores=2",
            "taskmanager.memory.task.heap.size=1920m",
            "taskmanager.memory.task.off-heap.size=0m",
            "taskmanager.memory.framework.heap.size=128m",
            "taskmanager.memory.framework.off-heap.size=128m",
            "taskmanager.memory.managed.size=512m",
            "taskmanager.memory.network.min=256m",
            "taskmanager.memory.network.max=256m",
            "taskmanager.memory.jvm-metaspace.size=512m",
            "taskmanager.memory.jvm-overhead.min=256m",
            "taskmanager.memory.jvm-overhead.max=256m",
            "taskmanager.load-balance.mode=SLOTS",
            "heartbeat.interval=2s",
            "state.backend.type=rocksdb",
            "execution.checkpointing.incremental=true",
            "execution.checkpointing.dir=" + folder.resolve("checkpoints").toUri(),
            "io.tmp.dirs=" + Files.createDirectories(folder.resolve("temp")),
            "env.java.opts.all=-XX:+UseParallelGC");
    for (String setting : Stream.concat(own.stream(), given.stream()).toList()) {
      String[] parts = setting.split("=", 2);
      if (parts.length < 2) {
        fail("\"" + setting + "\" is not of the form setting=value");
      }
      settings.put(parts[0], parts[1]);
    }
    Files.write(
        folder.resolve("config.yaml"),
        settings.entrySet().stream()
            .map(setting -> setting.getKey() + ": '" + setting.getValue().replace("'", "''") + "'")
            .toList());
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    int port = freePort(Integer.parseInt(arguments[0]));
    boolean keeps = arguments.length > 1 && !arguments[1].contains("=");
    Path folder =
        keeps ? Files.createDirectories(Path.of(arguments[1])) : Files.createTempDirectory("flink");
    Cluster cluster =
        new Cluster(
            folder.toAbsolutePath(),
            port,
            List.of(arguments).subList(keeps ? 2 : 1, arguments.length));
    Runtime.getRuntime().addShutdownHook(new Thread(() -> cluster.stop(keeps)));
    cluster.run("http://" + HOST + ":" + port);
  }

  private void run(String url) throws IOException, InterruptedException {
    Process jobManager =
        start("jobmanager", "entrypoint.StandaloneSessionClusterEntrypoint", "-Xmx1g");
    List<Process> taskManagers = new ArrayList<>();
    while (taskManagers.size() < TASK_MANAGERS) {
      taskManagers.add(startTaskManager(taskManagers.size()));
    }
    HttpClient http = HttpClient.newHttpClient();
    while (!isServing(http, url)) {
      if (!jobManager.isAlive() || !taskManagers.stream().allMatch(Process::isAlive)) {
        failWithLogs();
      }
      Thread.sleep(BETWEEN_LOOKS_MILLIS);
    }
    System.out.println("Flink is serving on " + url + ", with its logs in " + folder);
    while (jobManager.isAlive()) {
      for (int number = 0; number < TASK_MANAGERS; number++) {
        if (!taskManagers.get(number).isAlive()) {
          taskManagers.set(number, startTaskManager(number));
        }
      }
      Thread.sleep(BETWEEN_LOOKS_MILLIS);
    }
    failWithLogs();
  }

  private Process startTaskManager(int number) throws IOException, InterruptedException {
    Process process = start("taskmanager-" + number, "taskexecutor.TaskManagerRunner", "-Xmx2g");
    System.out.println("TaskManager " + number + " is process " + process.pid());
    return process;
  }

  private synchronized Process start(String name, String main, String heap)
      throws IOException, InterruptedException {
    while (stopping) {
      wait();
    }
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(settings.get("env.java.opts.all").split(" +")));
    command.addAll(
        List.of(
            heap,
            "-XX:-UsePerfData",
            "--add-opens=java.base/java.lang=ALL-UNNAMED",
            "--add-opens=java.base/java.util=ALL-UNNAMED",
            "-Djava.io.tmpdir=" + folder.resolve("temp"),
            "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
            "-Dorg.slf4j.simpleLogger.showDateTime=true",
            // The Kafka sink draws a warning about a metric at every checkpoint.
            "-Dorg.slf4j.simpleLogger.log.org.apache.flink.metrics.MetricGroup=error",
            "org.apache.flink.runtime." + main,
            "--configDir",
            folder.toString()));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(
                ProcessBuilder.Redirect.appendTo(folder.resolve(name + ".log").toFile()));
    builder.environment().put("CLASSPATH", System.getProperty("flink.classpath"));
    Process process = builder.start();
    processes.add(process);
    return process;
  }

  private static boolean isServing(HttpClient http, String url) throws InterruptedException {
    try {
      return http.send(
              HttpRequest.newBuilder(URI.create(url + "/overview")).build(),
              HttpResponse.BodyHandlers.ofString())
          .body()
          .contains("\"taskmanagers\":" + TASK_MANAGERS + ",");
    } catch (IOException notYet) {
      return false;
    }
  }

  private synchronized void stop(boolean keeps) {
    stopping = true;
    processes.forEach(Process::destroyForcibly);
    processes.forEach(process -> process.onExit().join());
    try (Stream<Path> paths = Files.walk(keeps ? folder.resolve("temp") : folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private synchronized void failWithLogs() throws IOException {
    if (stopping) {
      return;
    }
    try (Stream<Path> files = Files.list(folder)) {
      for (Path log : files.filter(file -> file.toString().endsWith(".log")).toList()) {
        Files.copy(log, System.err);
      }
    }
    throw new IOException("a process of the cluster has ended");
  }

  private static int freePort(int wanted) throws IOException {
    try (ServerSocket probe = new ServerSocket(wanted, 1, InetAddress.getByName(HOST))) {
      return probe.getLocalPort();
    } catch (BindException taken) {
      fail("cannot listen on port " + wanted + ": " + taken.getMessage());
      throw taken;
    }
  }

  private static void fail(String message) {
    System.err.println("dev/flink: " + message);
    System.exit(1);
  }
}
