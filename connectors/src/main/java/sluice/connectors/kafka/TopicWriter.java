package sluice.connectors.kafka;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TimeoutException;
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
  /** Brokers let only a reader of a topic store an offset of it, as a bookmark is. */
  private static final String RIGHTS =
      "A sink needs Write and Read on its topic, Write on the transactional id \"%1$s\", and Read on the group of that name.";

  /** More than Kafka puts around a message. */
  private static final int FRAMING_BYTES = 256;

  private final Clients clients;
  private final KafkaProducer<byte[], byte[]> producer;
  private final KafkaConsumer<byte[], byte[]> group;
  private final TopicAdmin admin;
  private final TopicPartition bookmarked;
  private final boolean compresses;
  private OptionalInt limit;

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
    clients = new Clients(options, RIGHTS.formatted(identity));
    compresses = !options.clientSettings().getOrDefault("compression.type", "none").equals("none");
    admin = new TopicAdmin(clients, options.topic());
    bookmarked = admin.partition(0);
    KafkaConsumer<byte[], byte[]> opened = null;
    try {
      opened = clients.consumer(identity);
      group = opened;
      if (!exists()) {
        clients.call(() -> create(identity));
      }
      limit = admin.messageLimit();
      producer = clients.producer(identity, limit);
    } catch (RuntimeException failure) {
      admin.close();
      if (opened != null) {
        opened.close(CloseOptions.timeout(Duration.ZERO));
      }
      throw failure;
    }
  }

  /**
   * Refuses options that the clients do not take. If it {@code asks} the brokers, it also fails
   * unless they answer.
   */
  static void check(KafkaOptions options, String identity, boolean asks) {
    Clients clients = new Clients(options);
    clients.producer(identity, OptionalInt.empty()).close(Duration.ZERO);
    KafkaConsumer<byte[], byte[]> consumer = clients.consumer(null);
    try {
      if (asks) {
        clients.call(() -> consumer.partitionsFor(options.topic(), clients.patience()));
      }
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  /** Fails unless the brokers answer and have the topic. Returns its id, if they give it one. */
  @Nullable String topicId() {
    String id = admin.describe().topicId().toString();
    return id.equals(TopicAdmin.NO_ID) ? null : id;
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
    Optional<Refusal> oversized = findOversized(messages);
    if (oversized.isPresent()) {
      return oversized;
    }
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
              // A small message could join this one's batch. The client answers a batch of several
              // that is too
              // large by splitting it, and would put these two together again without end.
              if (messages.get(i).bytes() + FRAMING_BYTES > limit.orElse(Clients.BATCH_BYTES)) {
                producer.flush();
              }
            }
            producer.sendOffsetsToTransaction(
                Map.of(bookmarked, new OffsetAndMetadata(0, bookmark)), group.groupMetadata());
            producer.commitTransaction();
            return Optional.empty();
          } catch (KafkaException failure) {
            Refusal refused = refusal.get();
            // A commit that has timed out may still succeed, and cannot be aborted.
            if (refused == null || failure instanceof TimeoutException) {
              throw failure;
            }
            producer.abortTransaction();
            return Optional.of(refused);
          }
        });
  }

  @Override
  public void close() {
    admin.close();
    producer.close(Duration.ZERO);
    group.close(CloseOptions.timeout(Duration.ZERO));
  }

  /** A producer's asking for a topic makes it, on brokers that create topics on demand. */
  private List<PartitionInfo> create(String identity) {
    KafkaProducer<byte[], byte[]> asker = clients.producer(identity, OptionalInt.empty());
    try {
      return asker.partitionsFor(bookmarked.topic());
    } catch (TimeoutException failure) {
      if (!exists()) {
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

  private boolean exists() {
    return clients.call(
        () -> !group.partitionsFor(bookmarked.topic(), clients.patience()).isEmpty());
  }

  /**
   * The first message that is sure to be too large, by the topic's limit as it is now. Any other is
   * for the broker to judge. This one is not, since a broker hangs up on a request that is far too
   * large.
   */
  private Optional<Refusal> findOversized(List<Message> messages) {
    for (int i = 0; !compresses && i < messages.size(); i++) {
      long bytes = messages.get(i).bytes();
      if (bytes > limit.orElse(Integer.MAX_VALUE)) {
        limit = admin.messageLimit();
        if (bytes > limit.orElse(Integer.MAX_VALUE)) {
          return Optional.of(
              new Refusal(
                  i,
                  new SqlException(
                      SqlState.PROGRAM_LIMIT_EXCEEDED,
                      "the message has %d bytes, and the topic's max.message.bytes is %d"
                          .formatted(bytes, limit.getAsInt()))));
        }
      }
    }
    return Optional.empty();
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
