package sluice.connectors.kafka;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;

/**
 * Sends messages in transactions. Each transaction also stores a bookmark, the caller's note of how
 * far it has come, as the metadata of a consumer group's offset. So after any crash the brokers
 * know which transaction was the last to commit. One thread uses it.
 */
public final class TopicWriter implements AutoCloseable {
  private final Clients clients;
  private final KafkaProducer<byte[], byte[]> producer;
  private final KafkaConsumer<byte[], byte[]> group;
  private final TopicPartition bookmarked;

  /** A message to send. A tombstone has no value. */
  public record Message(byte @Nullable [] key, byte @Nullable [] value) {}

  /**
   * The first message of a transaction that failed in a way that no retry can mend. Only if it was
   * the one message is it surely at fault.
   */
  public record Refusal(int index, SqlException error) {}

  /** The identity is both the transactional id and the name of the group. */
  public TopicWriter(KafkaOptions options, String identity) {
    clients = new Clients(options);
    bookmarked = new TopicPartition(options.topic(), 0);
    group = clients.consumer(identity);
    try {
      producer = clients.producer(identity);
    } catch (RuntimeException failure) {
      group.close(CloseOptions.timeout(Duration.ZERO));
      throw failure;
    }
  }

  /** Fails unless the brokers answer. Returns whether the topic exists. */
  public boolean ping() {
    return clients.call(() -> !group.partitionsFor(bookmarked.topic(), Clients.PATIENCE).isEmpty());
  }

  /**
   * Shuts out every earlier writer of this identity, settles its last transaction, and returns the
   * last bookmark that was committed.
   */
  public Optional<String> takeOver() {
    boolean exists = ping();
    return clients.call(
        () -> {
          if (!exists) {
            awaitCreation();
          }
          producer.initTransactions();
          return Optional.ofNullable(
                  group
                      .committed(Set.of(bookmarked), Clients.PATIENCE.multipliedBy(2))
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

  /** Asking for a topic makes it, on brokers that create topics on demand. */
  private void awaitCreation() {
    try {
      producer.partitionsFor(bookmarked.topic());
    } catch (KafkaException failure) {
      if (!ping()) {
        throw new SqlException(
            SqlState.UNDEFINED_OBJECT,
            "topic \""
                + bookmarked.topic()
                + "\" does not exist, and the brokers do not create it");
      }
      throw failure;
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
