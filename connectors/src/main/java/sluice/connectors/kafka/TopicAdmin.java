package sluice.connectors.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/** Asks the brokers about one topic. Each question waits for the clients' patience at most. */
final class TopicAdmin implements AutoCloseable {
  /** The id of every topic on brokers that give them none. */
  static final String NO_ID = Uuid.ZERO_UUID.toString();

  private final Clients clients;
  private final String topic;
  private final Admin admin;

  TopicAdmin(Clients clients, String topic) {
    this.clients = clients;
    this.topic = topic;
    admin = clients.admin();
  }

  TopicDescription describe() {
    DescribeTopicsOptions how = new DescribeTopicsOptions().timeoutMs(clients.patienceMillis());
    return clients.call(
        () ->
            requireNonNull(
                admin.describeTopics(List.of(topic), how).allTopicNames().get().get(topic)));
  }

  /**
   * A place in each of some partitions, among their committed messages. Its offset is negative if
   * there is none.
   */
  Map<Integer, ListOffsetsResultInfo> lookUp(Collection<Integer> partitions, OffsetSpec place) {
    Map<Integer, ListOffsetsResultInfo> found = new TreeMap<>();
    if (!partitions.isEmpty()) {
      Map<TopicPartition, OffsetSpec> asked =
          partitions.stream().collect(Collectors.toMap(this::partition, partition -> place));
      ListOffsetsOptions how =
          new ListOffsetsOptions(IsolationLevel.READ_COMMITTED).timeoutMs(clients.patienceMillis());
      clients
          .call(() -> admin.listOffsets(asked, how).all().get())
          .forEach((partition, answer) -> found.put(partition.partition(), answer));
    }
    return found;
  }

  long offset(int partition, OffsetSpec place) {
    return requireNonNull(lookUp(List.of(partition), place).get(partition)).offset();
  }

  /** The size of the largest message that the topic takes, unless the brokers may not say. */
  OptionalInt messageLimit() {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    DescribeConfigsOptions how = new DescribeConfigsOptions().timeoutMs(clients.patienceMillis());
    return clients.call(
        () -> {
          try {
            Config config = admin.describeConfigs(List.of(resource), how).all().get().get(resource);
            ConfigEntry limit = config == null ? null : config.get("max.message.bytes");
            return limit == null || limit.value() == null
                ? OptionalInt.empty()
                : OptionalInt.of(Integer.parseInt(limit.value()));
          } catch (ExecutionException failure) {
            if (failure.getCause() instanceof AuthorizationException
                || failure.getCause() instanceof UnsupportedVersionException) {
              return OptionalInt.empty();
            }
            throw failure;
          }
        });
  }

  /** Sets a consumer group's offsets, of which there is at least one, without waiting. */
  Future<Void> commit(String group, Map<Integer, Long> offsets) {
    Map<TopicPartition, OffsetAndMetadata> read = new HashMap<>();
    offsets.forEach(
        (partition, offset) -> read.put(partition(partition), new OffsetAndMetadata(offset)));
    AlterConsumerGroupOffsetsOptions how =
        new AlterConsumerGroupOffsetsOptions().timeoutMs(clients.patienceMillis());
    // Only the result of a single partition says why it failed.
    return admin
        .alterConsumerGroupOffsets(group, read, how)
        .partitionResult(read.keySet().iterator().next());
  }

  TopicPartition partition(int number) {
    return new TopicPartition(topic, number);
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
