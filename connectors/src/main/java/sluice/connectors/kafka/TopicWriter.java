package sluice.connectors.kafka;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.Parcel.Refusal;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Sends messages in transactions. Each transaction also stores a bookmark, the caller's note of how
 * far it has come, as the metadata of a consumer group's offset. So after any crash the brokers
 * know which transaction was the last to commit. One thread uses it.
 */
public final class TopicWriter implements AutoCloseable {
  /** The size of a message that brokers take by default. */
  private static final int USUAL_LIMIT = 1 << 20;

  private final Clients clients;
  private final KafkaProducer<byte[], byte[]> producer;
  private final KafkaConsumer<byte[], byte[]> group;
  private final TopicPartition bookmarked;

  /** A message to send. A tombstone has no value. */
  public record Message(byte @Nullable [] key, byte @Nullable [] value) {
    long bytes() {
      return (key == null ? 0L : key.length) + (value == null ? 0 : value.length);
    }
  }

  /**
   * Connects, creating the topic if the brokers do so on demand. The identity is both the
   * transactional id and the name of the group.
   */
  public TopicWriter(KafkaOptions options, String identity) {
    clients = new Clients(options);
    bookmarked = new TopicPartition(options.topic(), 0);
    group = clients.consumer(identity);
    try {
      if (!ping()) {
        clients.call(() -> create(identity));
      }
      producer = clients.producer(identity, clients.call(this::findLimit));
    } catch (RuntimeException failure) {
      group.close(CloseOptions.timeout(Duration.ZERO));
      throw failure;
    }
  }

  /**
   * Refuses options that the clients do not take. If it {@code asks} the brokers, it also fails
   * unless they answer.
   */
  static void check(KafkaOptions options, String identity, boolean asks) {
    Clients clients = new Clients(options);
    clients.producer(identity, USUAL_LIMIT).close(Duration.ZERO);
    KafkaConsumer<byte[], byte[]> consumer = clients.consumer(null);
    try {
      if (asks) {
        clients.call(() -> consumer.partitionsFor(options.topic(), clients.patience()));
      }
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  /** Fails unless the brokers answer. Returns whether the topic exists. */
  public boolean ping() {
    return clients.call(
        () -> !group.partitionsFor(bookmarked.topic(), clients.patience()).isEmpty());
  }

  /**
   * Shuts out every earlier writer of this identity, settles its last transaction, and returns the
   * last bookmark that was committed.
   */
  public Optional<String> takeOver() {
    return clients.call(
        () -> {
          producer.initTransactions();
          return Optional.ofNullable(
                  group
                      .committed(Set.of(bookmarked), clients.patience().multipliedBy(2))
                      .get(bookmarked))
              .map(OffsetAndMetadata::metadata);
        });
  }

  /**
   * Commits messages and a bookmark together, or else none of them. After it throws, only {@link
   * #takeOver} by a new writer can tell which.
   */
  public Optional<Refusal> send(List<Message> messages, String bookmark) {
    AtomicReference<@Nullable Refusal> refusal = new AtomicReference<>();
    return clients.call(
        () -> {
          producer.beginTransaction();
          try {
            for (int i = 0; i < messages.size(); i++) {
              int index = i;
              producer.send(
                  new ProducerRecord<>(
                      bookmarked.topic(), messages.get(i).key(), messages.get(i).value()),
                  (stored, failure) -> {
                    if (failure != null) {
                      refusal.compareAndSet(null, asRefusal(index, failure));
                    }
                  });
            }
            producer.sendOffsetsToTransaction(
                Map.of(bookmarked, new OffsetAndMetadata(0, bookmark)), group.groupMetadata());
            producer.commitTransaction();
            return Optional.empty();
          } catch (KafkaException failure) {
            Refusal refused = refusal.get();
            if (refused == null) {
              throw failure;
            }
            producer.abortTransaction();
            return Optional.of(refused);
          }
        });
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
    group.close(CloseOptions.timeout(Duration.ZERO));
  }

  /** A producer's asking for a topic makes it, on brokers that create topics on demand. */
  private List<PartitionInfo> create(String identity) {
    KafkaProducer<byte[], byte[]> asker = clients.producer(identity, USUAL_LIMIT);
    try {
      return asker.partitionsFor(bookmarked.topic());
    } catch (TimeoutException failure) {
      if (!ping()) {
        throw new SqlException(
            SqlState.UNDEFINED_OBJECT,
            "topic \""
                + bookmarked.topic()
                + "\" does not exist, and the brokers do not create it");
      }
      throw failure;
    } finally {
      asker.close(Duration.ZERO);
    }
  }

  /** The largest message that the topic takes, or the usual one if the brokers may not say. */
  private int findLimit() throws ExecutionException, InterruptedException {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, bookmarked.topic());
    Admin admin = clients.admin();
    try {
      Config config =
          admin
              .describeConfigs(
                  List.of(topic), new DescribeConfigsOptions().timeoutMs(clients.patienceMillis()))
              .all()
              .get()
              .get(topic);
      ConfigEntry limit = config == null ? null : config.get("max.message.bytes");
      return limit == null || limit.value() == null ? USUAL_LIMIT : Integer.parseInt(limit.value());
    } catch (ExecutionException failure) {
      if (failure.getCause() instanceof AuthorizationException
          || failure.getCause() instanceof UnsupportedVersionException) {
        return USUAL_LIMIT;
      }
      throw failure;
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private static @Nullable Refusal asRefusal(int index, Exception failure) {
    boolean tooLarge =
        failure instanceof RecordTooLargeException
            || failure instanceof RecordBatchTooLargeException;
    if (!tooLarge && !(failure instanceof InvalidRecordException)) {
      return null;
    }
    return new Refusal(
        index,
        new SqlException(
            tooLarge ? SqlState.PROGRAM_LIMIT_EXCEEDED : SqlState.DATA_EXCEPTION,
            "Kafka refused the message: " + failure.getMessage()));
  }
}
