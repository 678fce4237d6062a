package sluice.peer.orders;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.file.src.FileSource;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerRecord;
import sluice.peer.Cluster;

/**
 * The jobs of {@link OrdersJob} on a cluster of this machine, from what the topic {@code orders}
 * holds to a topic for each output, exactly once.
 */
public final class TopicJob {
  private TopicJob() {}

  /**
   * Takes the work folder, the state back end, the parallelism, the cluster's REST address, the
   * brokers, and {@code route} or {@code window}, which starts the name of each output's topic.
   */
  public static void main(String[] arguments) throws Exception {
    URI cluster = URI.create(arguments[3]);
    String brokers = arguments[4];
    String kind = arguments[5];
    Configuration settings =
        Cluster.settings(
            arguments[1],
            Integer.parseInt(arguments[2]),
            Duration.ofSeconds(1),
            Path.of(arguments[0]));
    settings.setString("execution.target", "remote");
    settings.setString("execution.attached", "true");
    settings.setString("rest.address", cluster.getHost());
    settings.setString("rest.port", Integer.toString(cluster.getPort()));
    settings.setString(
        "pipeline.classpaths",
        Stream.of(TopicJob.class, FileSource.class, KafkaSource.class, ProducerRecord.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation().toString())
            .collect(Collectors.joining(";")));
    StreamExecutionEnvironment flink = new StreamExecutionEnvironment(settings);
    KafkaSource<Order> topic =
        KafkaSource.<Order>builder()
            .setBootstrapServers(brokers)
            .setTopics("orders")
            .setBounded(OffsetsInitializer.latest())
            .setValueOnlyDeserializer(new Parser())
            .setProperty("isolation.level", "read_committed")
            .setProperty("max.poll.records", "4096")
            .setProperty("receive.buffer.bytes", "-1")
            .build();
    DataStream<Order> orders =
        flink.fromSource(
            topic,
            WatermarkStrategy.<Order>forBoundedOutOfOrderness(OrdersJob.DELAY)
                .withTimestampAssigner((order, before) -> order.millis),
            "orders");
    OrdersJob.outputs(orders, kind)
        .forEach((name, rows) -> write(rows, brokers, kind + "-" + name));
    System.out.println(flink.execute().getNetRuntime());
  }

  private static <T> void write(DataStream<T> rows, String brokers, String topic) {
    rows.sinkTo(
        KafkaSink.<T>builder()
            .setBootstrapServers(brokers)
            .setRecordSerializer((row, context, time) -> new ProducerRecord<>(topic, message(row)))
            .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
            .setTransactionalIdPrefix(topic)
            .setProperty("transaction.timeout.ms", "900000")
            .setProperty("batch.size", "262144")
            .build());
  }

  private static byte[] message(Object row) {
    return (row instanceof Order order ? order.toJson() : row.toString()).getBytes(UTF_8);
  }

  private static final class Parser extends AbstractDeserializationSchema<Order> {
    @Override
    public Order deserialize(byte[] message) {
      return Order.parse(message);
    }
  }
}
