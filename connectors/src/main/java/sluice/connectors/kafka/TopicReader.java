package sluice.connectors.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.Malformed;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Reads the committed messages of every partition of a topic, and reports whatever it cannot read.
 * One thread uses it.
 */
public final class TopicReader implements AutoCloseable {

  private final KafkaOptions options;
  private final IntPredicate own;
  private final Clients clients;
  private final Admin admin;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Map<Integer, Long> offsets;
  private final List<Gap> gaps = new ArrayList<>();
  private @Nullable String topicId;
  private int width;

  /** A message. A tombstone has no value. */
  public record Message(
      int partition, long offset, byte @Nullable [] key, byte @Nullable [] value) {}

  /**
   * A place where the topic did not go on from the offset {@code first}; {@code last} ends the
   * offsets that this concerns.
   */
  public record Gap(int partition, long first, long last, String reason) {
    Malformed malformed() {
      return new Malformed(
          partition + ":" + first + (last == first ? "" : "-" + last),
          null,
          new SqlException(SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE, reason));
    }
  }

  /**
   * Starts from the next offset of each partition that is known.
   *
   * @param topicId the id of the topic that those offsets are in
   */
  public TopicReader(KafkaOptions options, @Nullable String topicId, Map<Integer, Long> offsets) {
    this(options, topicId, offsets, partition -> true);
  }

  /** A reader of only some of the partitions. */
  public TopicReader(
      KafkaOptions options,
      @Nullable String topicId,
      Map<Integer, Long> offsets,
      IntPredicate own) {
    this.own = own;
    this.options = options;
    this.topicId = topicId;
    this.offsets = new TreeMap<>(offsets);
    clients = new Clients(options);
    consumer = clients.consumer(null);
    try {
      admin = clients.admin();
    } catch (RuntimeException failure) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
      throw failure;
    }
  }

  public @Nullable String topicId() {
    return topicId;
  }

  /** The next offset of each partition. */
  public Map<Integer, Long> offsets() {
    return Collections.unmodifiableMap(offsets);
  }

  /** How many partitions the topic had at the last survey. */
  public int width() {
    return width;
  }

  /** The offsets left to read in each partition, given where a survey found them to end. */
  public Map<Integer, Long> backlogs(Map<Integer, Long> ends) {
    Map<Integer, Long> backlogs = new HashMap<>();
    offsets.forEach(
        (partition, next) ->
            backlogs.put(partition, ends.getOrDefault(partition, Long.MAX_VALUE) - next));
    return backlogs;
  }

  /** The gaps that {@link #offsets} has passed since the last call. */
  public List<Gap> takeGaps() {
    List<Gap> taken = List.copyOf(gaps);
    gaps.clear();
    return taken;
  }

  /**
   * Asks the brokers about the topic, and takes on any new partition. Returns the offset at which
   * each one's committed messages end.
   */
  public Map<Integer, Long> survey() {
    return clients.call(
        () -> {
          TopicDescription topic =
              requireNonNull(
                  admin
                      .describeTopics(
                          List.of(options.topic()),
                          new DescribeTopicsOptions().timeoutMs(clients.patienceMillis()))
                      .allTopicNames()
                      .get()
                      .get(options.topic()));
          List<Integer> partitions =
              topic.partitions().stream()
                  .map(TopicPartitionInfo::partition)
                  .filter(own::test)
                  .toList();
          width = topic.partitions().size();
          Map<Integer, Long> ends = lookUp(partitions, OffsetSpec.latest());
          identify(topic.topicId().toString());
          adopt(
              partitions.stream().filter(partition -> !offsets.containsKey(partition)).toList(),
              ends);
          Set<TopicPartition> assigned = Set.copyOf(consumer.assignment());
          if (assigned.size() < offsets.size()) {
            consumer.assign(offsets.keySet().stream().map(this::partition).toList());
            offsets.forEach(
                (partition, offset) -> {
                  if (!assigned.contains(partition(partition))) {
                    consumer.seek(partition(partition), offset);
                  }
                });
          }
          return ends;
        });
  }

  /** Whether a survey has found partitions to {@link #poll}. */
  public boolean isReading() {
    return !consumer.assignment().isEmpty();
  }

  /** The next messages, in order within each partition; none if none come in time. */
  public List<Message> poll(Duration timeout) {
    return clients.call(
        () -> {
          List<Message> messages = new ArrayList<>();
          try {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(timeout);
            for (ConsumerRecord<byte[], byte[]> record : records) {
              messages.add(
                  new Message(record.partition(), record.offset(), record.key(), record.value()));
            }
            // These also pass the markers of transactions, and the messages of those that were
            // aborted.
            records
                .nextOffsets()
                .forEach((partition, next) -> offsets.put(partition.partition(), next.offset()));
          } catch (OffsetOutOfRangeException moved) {
            recover(moved);
          }
          return messages;
        });
  }

  /**
   * Tells the consumer group, if the options name one, how far the topic has been read. That is
   * only for tools that watch lag.
   */
  public void announce() {
    if (options.clientSettings().containsKey("group.id") && isReading()) {
      Map<TopicPartition, OffsetAndMetadata> read = new HashMap<>();
      offsets.forEach(
          (partition, offset) -> read.put(partition(partition), new OffsetAndMetadata(offset)));
      clients.call(
          () -> {
            consumer.commitAsync(read, (committed, failure) -> {});
            return true;
          });
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }

  /** Offsets mean nothing in another topic of the same name. */
  private void identify(String id) {
    if (topicId != null && !topicId.equals(id)) {
      offsets.forEach(
          (partition, offset) ->
              gaps.add(
                  new Gap(
                      partition,
                      offset,
                      offset,
                      "the topic was deleted and created again, so any messages from offset "
                          + offset
                          + " on were lost")));
      offsets.clear();
      consumer.assign(List.of());
    }
    topicId = id;
  }

  private void adopt(List<Integer> partitions, Map<Integer, Long> ends)
      throws ExecutionException, InterruptedException {
    OptionalLong time = options.startTime();
    lookUp(
            partitions,
            time.isPresent() ? OffsetSpec.forTimestamp(time.getAsLong()) : OffsetSpec.earliest())
        .forEach(
            (partition, first) ->
                offsets.put(partition, first < 0 ? requireNonNull(ends.get(partition)) : first));
  }

  private void recover(OffsetOutOfRangeException moved)
      throws ExecutionException, InterruptedException {
    String before = topicId;
    Map<Integer, Long> ends = survey();
    if (!Objects.equals(before, topicId)) {
      return;
    }
    Map<Integer, Long> firsts = lookUp(ends.keySet(), OffsetSpec.earliest());
    for (TopicPartition partition : moved.partitions()) {
      int number = partition.partition();
      long next = requireNonNull(offsets.get(number));
      long first = requireNonNull(firsts.get(number));
      OffsetAndMetadata fork =
          moved instanceof LogTruncationException cut
              ? cut.divergentOffsets().get(partition)
              : null;
      long resume =
          Math.max(
              first,
              Math.min(next, fork != null ? fork.offset() : requireNonNull(ends.get(number))));
      if (resume > next) {
        gaps.add(
            new Gap(
                number,
                next,
                resume - 1,
                "offsets %d to %d were lost: the topic's retention removed them before they were read"
                    .formatted(next, resume - 1)));
      } else if (resume < next) {
        gaps.add(
            new Gap(
                number,
                resume,
                next - 1,
                "the broker lost offsets %d to %d after they were read, and gives them to other messages"
                    .formatted(resume, next - 1)));
      }
      offsets.put(number, resume);
      consumer.seek(partition, resume);
    }
  }

  private Map<Integer, Long> lookUp(Collection<Integer> partitions, OffsetSpec place)
      throws ExecutionException, InterruptedException {
    Map<Integer, Long> found = new TreeMap<>();
    if (!partitions.isEmpty()) {
      admin
          .listOffsets(
              partitions.stream().collect(Collectors.toMap(this::partition, partition -> place)),
              new ListOffsetsOptions(IsolationLevel.READ_COMMITTED)
                  .timeoutMs(clients.patienceMillis()))
          .all()
          .get()
          .forEach((partition, answer) -> found.put(partition.partition(), answer.offset()));
    }
    return found;
  }

  private TopicPartition partition(int number) {
    return new TopicPartition(options.topic(), number);
  }
}
