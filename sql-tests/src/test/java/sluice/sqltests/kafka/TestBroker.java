package sluice.sqltests.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import sluice.sqltests.harness.Checkout;
import sluice.sqltests.harness.TempFolder;
import sluice.sqltests.harness.Tool;

/** A run of {@code dev/kafka} on free ports. A second listener takes only TLS with a password. */
public final class TestBroker implements AutoCloseable {
  static final String PASSWORD = "tide-gate-42";

  private final TempFolder folder = TempFolder.create();
  private final int port;
  private final int securePort;
  private Tool process;
  private Admin admin;
  private KafkaProducer<byte[], byte[]> producer;
  private int topics;

  /** Gives tests the one broker of the run. */
  public static final class Shared implements ParameterResolver {
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == TestBroker.class;
    }

    @Override
    public TestBroker resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return context
          .getRoot()
          .getStore(ExtensionContext.Namespace.GLOBAL)
          .computeIfAbsent(TestBroker.class);
    }
  }

  public TestBroker() throws IOException {
    try (ServerSocket plain = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        ServerSocket secure = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = plain.getLocalPort();
      securePort = secure.getLocalPort();
    }
    Tool.run(
        Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
        "-genkeypair",
        "-keyalg",
        "EC",
        "-dname",
        "CN=test",
        "-ext",
        "san=ip:127.0.0.1",
        "-keystore",
        keyStore().toString(),
        "-storepass",
        PASSWORD);
  }

  /** The address of the broker, which is started if it is not running. */
  public String address() {
    start();
    return "127.0.0.1:" + port;
  }

  String secureAddress() {
    start();
    return "127.0.0.1:" + securePort;
  }

  Path keyStore() {
    return folder.path().resolve("keys.p12");
  }

  /** The folder of the broker's logs. */
  Path data() {
    return folder.path().resolve("data");
  }

  void start() {
    if (process != null) {
      return;
    }
    try {
      process =
          Tool.start(
              Checkout.ROOT.resolve("dev/kafka").toString(),
              Integer.toString(port),
              folder.path().toString(),
              "listeners=SASL_SSL://127.0.0.1:" + securePort,
              "listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
              "sasl.enabled.mechanisms=PLAIN",
              // Access rules bind the user who logs in, and only where a test has made some.
              "authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer",
              "super.users=User:ANONYMOUS",
              "allow.everyone.if.no.acl.found=true",
              // Nothing expires, however old the data of a release's fixture is.
              "log.retention.ms=-1",
              "offsets.retention.check.interval.ms=" + Integer.MAX_VALUE,
              "transaction.remove.expired.transaction.cleanup.interval.ms=" + Integer.MAX_VALUE,
              "listener.name.sasl_ssl.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_sluice=\""
                  + PASSWORD
                  + "\";",
              "ssl.keystore.location=" + keyStore(),
              "ssl.keystore.password=" + PASSWORD);
      process.awaitLine("Kafka is serving on 127.0.0.1:" + port);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    BufferedReader output = process.output();
    Thread drain =
        new Thread(
            () -> {
              try {
                output.transferTo(Writer.nullWriter());
              } catch (IOException killed) {
                // Killing the broker closes its output.
              }
            },
            "broker-log");
    drain.setDaemon(true);
    drain.start();
    admin = Admin.create(Map.of("bootstrap.servers", address()));
    producer = producer(Map.of());
  }

  /** Stops the broker with {@code kill -9}. Its data stays. */
  void kill() {
    if (admin != null) {
      producer.close(Duration.ZERO);
      admin.close(Duration.ZERO);
      admin = null;
    }
    if (process != null) {
      process.close();
      process = null;
    }
  }

  public Admin admin() {
    start();
    return admin;
  }

  /** A name that no topic has yet. */
  public String newName() {
    return "topic-" + ++topics;
  }

  public String newTopic(int partitions) throws ExecutionException, InterruptedException {
    return create(newName(), partitions, Map.of());
  }

  public String create(String topic, int partitions, Map<String, String> settings)
      throws ExecutionException, InterruptedException {
    admin()
        .createTopics(List.of(new NewTopic(topic, partitions, (short) 1).configs(settings)))
        .all()
        .get();
    return topic;
  }

  /** The options that name a topic of this broker. */
  public String options(String topic, String format) {
    return "connector = 'kafka', brokers = '%s', topic = '%s', format = '%s'"
        .formatted(address(), topic, format);
  }

  /** The options that name a topic, for the user who logs in. */
  String userOptions(String topic, String format) {
    return
"""
connector = 'kafka', brokers = '%s', topic = '%s', format = '%s',
kafka.security.protocol = 'SASL_SSL', kafka.sasl.mechanism = 'PLAIN',
kafka.ssl.truststore.location = '%s', kafka.ssl.truststore.password = '%5$s',
kafka.sasl.jaas.config = 'org.apache.kafka.common.security.plain.PlainLoginModule required username="sluice" password="%5$s";'"""
        .formatted(secureAddress(), topic, format, keyStore(), PASSWORD);
  }

  /** Options that point a stream or a sink at the secure listener, where it cannot log in. */
  String shutOut() {
    return
"""
brokers = '%s', kafka.security.protocol = 'SASL_SSL', kafka.sasl.mechanism = 'PLAIN',
kafka.sasl.jaas.config = 'org.apache.kafka.common.security.plain.PlainLoginModule required username="sluice" password="none";'"""
        .formatted(secureAddress());
  }

  /** The options that undo {@link #shutOut}. */
  String letIn() {
    return "kafka.security.protocol = 'PLAINTEXT', brokers = '" + address() + "'";
  }

  /** Gives that user rights on something, and so takes away any that it has not been given. */
  void allow(ResourceType type, String name, AclOperation... operations) throws Exception {
    ResourcePattern resource = new ResourcePattern(type, name, PatternType.LITERAL);
    List<AclBinding> rules =
        Stream.of(operations)
            .map(
                operation ->
                    new AclBinding(
                        resource,
                        new AccessControlEntry(
                            "User:sluice", "*", operation, AclPermissionType.ALLOW)))
            .toList();
    admin().createAcls(rules).all().get();
    for (AclBinding rule : rules) {
      Client.await(
          "1", () -> Integer.toString(admin.describeAcls(rule.toFilter()).values().get().size()));
    }
  }

  KafkaProducer<byte[], byte[]> producer(Map<String, Object> further) {
    Map<String, Object> settings = new HashMap<>(further);
    settings.put("bootstrap.servers", address());
    // A new partition may refuse the first batch and take the second, and then never takes the
    // first (KAFKA-15591).
    settings.put("max.in.flight.requests.per.connection", 1);
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Returns once the broker has the messages. */
  public void send(String topic, int partition, String... values)
      throws ExecutionException, InterruptedException {
    send(Arrays.stream(values).map(value -> message(topic, partition, null, value)).toList());
  }

  public void send(List<ProducerRecord<byte[], byte[]>> messages)
      throws ExecutionException, InterruptedException {
    start();
    for (Future<?> sent : messages.stream().map(producer::send).toList()) {
      sent.get();
    }
  }

  public static ProducerRecord<byte[], byte[]> message(
      String topic, int partition, String key, String value) {
    return new ProducerRecord<>(
        topic,
        partition,
        key == null ? null : key.getBytes(UTF_8),
        value == null ? null : value.getBytes(UTF_8));
  }

  /** The committed messages of a topic, as {@code key=value} or just the value. */
  public List<String> read(String topic) {
    List<String> messages = new ArrayList<>();
    read(
        topic,
        message ->
            messages.add((message.key() == null ? "" : message.key() + "=") + message.value()));
    return messages;
  }

  void read(String topic, Consumer<ConsumerRecord<String, String>> each) {
    try (KafkaConsumer<String, String> consumer =
        new KafkaConsumer<>(
            Map.of(
                "bootstrap.servers",
                address(),
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "earliest",
                "fetch.max.wait.ms",
                20),
            new StringDeserializer(),
            new StringDeserializer())) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(partition -> new TopicPartition(topic, partition.partition()))
              .toList();
      consumer.assign(partitions);
      // The broker acknowledges a commit before it marks it in the partitions, so this waits for
      // every transaction to end.
      Map<TopicPartition, OffsetSpec> latest =
          partitions.stream()
              .collect(Collectors.toMap(partition -> partition, partition -> OffsetSpec.latest()));
      ListOffsetsResult ends = admin.listOffsets(latest);
      for (TopicPartition partition : partitions) {
        long end =
            ends.partitionResult(partition)
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .offset();
        while (consumer.position(partition) < end) {
          consumer.poll(Duration.ofMillis(20)).forEach(each);
        }
      }
    }
  }

  @Override
  public void close() {
    kill();
    folder.close();
  }
}
