import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;

/** The program behind {@code dev/kafka}: it formats a folder if need be, and serves it. */
public final class Broker {
  private static final String HOST = "127.0.0.1";

  private Broker() {}

  public static void main(String[] arguments) throws IOException {
    int port = freePort(Integer.parseInt(arguments[0]));
    boolean keeps = arguments.length > 1 && !arguments[1].contains("=");
    Path folder =
        keeps ? Files.createDirectories(Path.of(arguments[1])) : Files.createTempDirectory("kafka");
    Path data = folder.resolve("data").toAbsolutePath();
    Properties settings =
        settings(port, data, List.of(arguments).subList(keeps ? 2 : 1, arguments.length));
    if (!Files.exists(data.resolve("meta.properties"))) {
      format(settings, folder.resolve("server.properties"));
    }
    KafkaRaftServer server =
        new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  server.shutdown();
                  if (!keeps) {
                    remove(folder);
                  }
                }));
    server.startup();
    System.out.println("Kafka is serving on " + HOST + ":" + port);
    server.awaitShutdown();
  }

  /** Further {@code listeners} are added to the broker's own. Any other setting replaces it. */
  private static Properties settings(int port, Path data, List<String> given) throws IOException {
    String controller = HOST + ":" + freePort(0);
    List<String> own =
        List.of(
            "node.id=1",
            "process.roles=broker,controller",
            "controller.quorum.voters=1@" + controller,
            "controller.listener.names=CONTROLLER",
            "listeners=PLAINTEXT://" + HOST + ":" + port + ",CONTROLLER://" + controller,
            "log.dirs=" + data,
            "auto.create.topics.enable=true",
            "offsets.topic.replication.factor=1",
            "offsets.topic.num.partitions=1",
            "transaction.state.log.replication.factor=1",
            "transaction.state.log.min.isr=1",
            "transaction.state.log.num.partitions=1",
            "group.initial.rebalance.delay.ms=0",
            "log.cleaner.dedupe.buffer.size=4000000",
            // A broker that was killed can register again only once its session has run out.
            "broker.heartbeat.interval.ms=500",
            "broker.session.timeout.ms=4000");
    Properties settings = new Properties();
    for (String setting : Stream.concat(own.stream(), given.stream()).toList()) {
      String[] parts = setting.split("=", 2);
      if (parts.length < 2) {
        fail("\"" + setting + "\" is not of the form setting=value");
      }
      settings.merge(
          parts[0],
          parts[1],
          (old, next) -> parts[0].equals("listeners") ? old + "," + next : next);
    }
    return settings;
  }

  private static void format(Properties settings, Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      settings.store(out, null);
    }
    String[] command = {"format", "--cluster-id=" + Uuid.randomUuid(), "--config=" + file};
    if (StorageTool.execute(command, new PrintStream(OutputStream.nullOutputStream())) != 0) {
      fail("could not format " + file.getParent());
    }
  }

  private static int freePort(int wanted) throws IOException {
    try (ServerSocket probe = new ServerSocket(wanted, 1, InetAddress.getByName(HOST))) {
      return probe.getLocalPort();
    } catch (BindException taken) {
      fail("cannot listen on port " + wanted + ": " + taken.getMessage());
      throw taken;
    }
  }

  private static void remove(Path folder) {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static void fail(String message) {
    System.err.println("dev/kafka: " + message);
    System.exit(1);
  }
}
