package sluice.connectors.kafka;

import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;

/**
 * What shows whether a partition's log is still the one that was read. A broker that loses the end
 * of its log gives those offsets to other messages, so an offset alone cannot.
 *
 * <p>The leader epoch lets the broker say exactly where its log has diverged. It does not help if
 * the broker has no epochs, or has been restored together with its metadata and repeats them. So a
 * reader also fetches the last message again, and compares it.
 *
 * @param offset that of the last message that was read or, if there is none, of the next
 * @param epoch the leader epoch there, or {@link #UNKNOWN}
 * @param checksum of that message, or {@link #UNKNOWN} if there is none
 * @param newest the greatest timestamp of the messages that were read, so any with a greater one is
 *     unread
 */
public record Anchor(long offset, int epoch, long checksum, long newest) {
  static final int UNKNOWN = -1;

  /** The end of a log of which no message is known. */
  static Anchor atEnd(long offset, int epoch) {
    return new Anchor(offset, epoch, UNKNOWN, UNKNOWN);
  }

  static Anchor at(ConsumerRecord<byte[], byte[]> message, long newest) {
    return new Anchor(
        message.offset(), message.leaderEpoch().orElse(UNKNOWN), checksum(message), newest);
  }

  boolean hasMessage() {
    return checksum != UNKNOWN;
  }

  boolean matches(ConsumerRecord<byte[], byte[]> message) {
    return checksum == checksum(message);
  }

  Anchor withoutEpoch() {
    return new Anchor(offset, UNKNOWN, checksum, newest);
  }

  /** Where a consumer starts, and checks the epoch. */
  OffsetAndMetadata place() {
    return new OffsetAndMetadata(
        offset, epoch == UNKNOWN ? Optional.empty() : Optional.of(epoch), "");
  }

  private static long checksum(ConsumerRecord<byte[], byte[]> message) {
    CRC32C sum = new CRC32C();
    sum.update(ByteBuffer.allocate(Long.BYTES).putLong(message.timestamp()).array());
    Stream.of(message.key(), message.value()).filter(Objects::nonNull).forEach(sum::update);
    return sum.getValue();
  }
}
