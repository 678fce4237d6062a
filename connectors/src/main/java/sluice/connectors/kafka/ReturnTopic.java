package sluice.connectors.kafka;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DeleteRecordsOptions;
import org.apache.kafka.clients.admin.DeleteTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * Looks after the topic on which a job's results come back. It has one partition, so one offset
 * says how far they are stored, and it keeps its messages until they are.
 */
public final class ReturnTopic implements AutoCloseable {
  /** Room is freed a whole segment at a time. */
  private static final int SEGMENT_BYTES = 128 << 20;

  private final Clients clients;
  private final Admin admin;
  private final TopicPartition partition;

  public ReturnTopic(KafkaOptions options) {
    clients = new Clients(options);
    admin = clients.admin();
    partition = new TopicPartition(options.topic(), 0);
  }

  /** Creates the topic if it is missing or, in a {@code trial}, fails if that would. */
  public void create(int messageBytes, boolean trial) {
    NewTopic topic =
        new NewTopic(partition.topic(), Optional.of(1), Optional.empty())
            .configs(
                Map.of(
                    "cleanup.policy", "delete",
                    "retention.ms", "-1",
                    "retention.bytes", "-1",
                    "segment.bytes", Integer.toString(SEGMENT_BYTES),
                    "max.message.bytes", Integer.toString(messageBytes)));
    CreateTopicsOptions how =
        new CreateTopicsOptions().validateOnly(trial).timeoutMs(clients.patienceMillis());
    await(admin.createTopics(List.of(topic), how).all(), TopicExistsException.class);
  }

  /** Where its messages end, counting those of open transactions. */
  public long end() {
    ListOffsetsOptions how = new ListOffsetsOptions().timeoutMs(clients.patienceMillis());
    return clients.call(
        () ->
            admin
                .listOffsets(Map.of(partition, OffsetSpec.latest()), how)
                .partitionResult(partition)
                .get()
                .offset());
  }

  /** Removes the messages before an offset. */
  public void trim(long offset) {
    DeleteRecordsOptions how = new DeleteRecordsOptions().timeoutMs(clients.patienceMillis());
    await(
        admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(offset)), how).all(),
        UnknownTopicOrPartitionException.class);
  }

  public void delete() {
    DeleteTopicsOptions how = new DeleteTopicsOptions().timeoutMs(clients.patienceMillis());
    await(
        admin.deleteTopics(List.of(partition.topic()), how).all(),
        UnknownTopicOrPartitionException.class);
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  private void await(Future<?> answer, Class<? extends Exception> harmless) {
    clients.call(
        () -> {
          try {
            answer.get();
          } catch (ExecutionException failure) {
            if (!harmless.isInstance(failure.getCause())) {
              throw failure;
            }
          }
          return true;
        });
  }
}
