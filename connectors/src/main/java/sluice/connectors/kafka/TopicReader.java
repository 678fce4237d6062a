package sluice.connectors.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.function.IntPredicate;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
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
  private final TopicAdmin admin;
  private final Map<Integer, Long> offsets;
  private final Map<Integer, Anchor> anchors = new HashMap<>();
  private final List<Gap> gaps = new ArrayList<>();
  private KafkaConsumer<byte[], byte[]> consumer;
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

  public TopicReader(KafkaOptions options, TopicPosition start) {
    this(options, start, partition -> true);
  }

  /** A reader of only some of the partitions. */
  public TopicReader(KafkaOptions options, TopicPosition start, IntPredicate own) {
    this.own = own;
    this.options = options;
    topicId = start.topicId();
    offsets = new TreeMap<>();
    for (Partitions.Position position : start.partitions()) {
      offsets.put(position.number(), position.offset());
      anchors.compute(position.number(), (number, none) -> position.anchor());
    }
    clients = new Clients(options);
    consumer = clients.consumer(null);
    try {
      admin = new TopicAdmin(clients, options.topic());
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

  /** Where it stands, with the watermarks and the counts of the partitions. */
  public TopicPosition position(Partitions partitions) {
    return new TopicPosition(topicId, partitions.positions(offsets, anchors));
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
    try {
      return clients.call(this::findEnds);
    } catch (SqlException failure) {
      if (isReading()) {
        // The brokers may come back with another log. Only a new consumer takes their word for an
        // older leader epoch, and it starts at the anchors.
        KafkaConsumer<byte[], byte[]> old = consumer;
        consumer = clients.consumer(null);
        old.close(CloseOptions.timeout(Duration.ZERO));
        assign();
      }
      throw failure;
    }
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
            // These also pass the markers of transactions, and the messages of those that were
            // aborted.
            records
                .nextOffsets()
                .forEach(
                    (partition, next) ->
                        take(
                            partition.partition(),
                            records.records(partition),
                            next.offset(),
                            messages));
          } catch (OffsetOutOfRangeException moved) {
            recover(moved);
          }
          return messages;
        });
  }

  /** Tells a consumer group how far the topic has been read, without waiting. */
  Future<Void> announce(String group) {
    return admin.commit(group, offsets);
  }

  @Override
  public void close() {
    admin.close();
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }

  private Map<Integer, Long> findEnds() {
    TopicDescription topic = admin.describe();
    List<Integer> partitions =
        topic.partitions().stream().map(TopicPartitionInfo::partition).filter(own::test).toList();
    width = topic.partitions().size();
    Map<Integer, ListOffsetsResultInfo> latest = admin.lookUp(partitions, OffsetSpec.latest());
    Map<Integer, Long> ends = new TreeMap<>();
    latest.forEach((partition, end) -> ends.put(partition, end.offset()));
    identify(topic.topicId().toString());
    adopt(partitions.stream().filter(partition -> !offsets.containsKey(partition)).toList(), ends);
    assign();
    latest.forEach(
        (partition, end) -> {
          if (end.leaderEpoch().isPresent()
              && end.offset() == requireNonNull(offsets.get(partition))) {
            anchors.putIfAbsent(partition, Anchor.atEnd(end.offset(), end.leaderEpoch().get()));
          }
        });
    return ends;
  }

  /**
   * Offsets mean nothing in another topic of the same name. One that gains or loses its id is the
   * same.
   */
  private void identify(String id) {
    boolean known = topicId != null && !topicId.equals(TopicAdmin.NO_ID);
    if (known && id.equals(TopicAdmin.NO_ID)) {
      return;
    }
    if (known && !id.equals(topicId)) {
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
      anchors.clear();
      consumer.assign(List.of());
    }
    topicId = id;
  }

  private void adopt(List<Integer> partitions, Map<Integer, Long> ends) {
    OptionalLong time = options.startTime();
    admin
        .lookUp(
            partitions,
            time.isPresent() ? OffsetSpec.forTimestamp(time.getAsLong()) : OffsetSpec.earliest())
        .forEach(
            (partition, first) ->
                offsets.put(
                    partition,
                    first.offset() < 0 ? requireNonNull(ends.get(partition)) : first.offset()));
  }

  private void assign() {
    Set<TopicPartition> assigned = Set.copyOf(consumer.assignment());
    if (assigned.size() < offsets.size()) {
      consumer.assign(offsets.keySet().stream().map(admin::partition).toList());
      offsets.keySet().stream()
          .filter(partition -> !assigned.contains(admin.partition(partition)))
          .forEach(this::seek);
    }
  }

  private void seek(int partition) {
    Anchor anchor = anchors.get(partition);
    consumer.seek(
        admin.partition(partition),
        anchor == null
            ? new OffsetAndMetadata(requireNonNull(offsets.get(partition)))
            : anchor.place());
  }

  /**
   * After a seek, the first record may be the anchor's message, which is compared and not read
   * again.
   */
  private void take(
      int partition,
      List<ConsumerRecord<byte[], byte[]>> records,
      long next,
      List<Message> messages) {
    Anchor anchor = anchors.get(partition);
    boolean repeats =
        anchor != null
            && anchor.hasMessage()
            && !records.isEmpty()
            && records.get(0).offset() == anchor.offset();
    if (anchor != null && repeats && !anchor.matches(records.get(0))) {
      resume(partition, firstUnread(partition, anchor.offset()));
      return;
    }
    long newest = anchor == null ? Anchor.UNKNOWN : anchor.newest();
    for (ConsumerRecord<byte[], byte[]> record : records.subList(repeats ? 1 : 0, records.size())) {
      messages.add(new Message(partition, record.offset(), record.key(), record.value()));
      newest = Math.max(newest, record.timestamp());
    }
    if (!records.isEmpty()) {
      anchors.put(partition, Anchor.at(records.get(records.size() - 1), newest));
    }
    offsets.merge(partition, next, Math::max);
  }

  private void recover(OffsetOutOfRangeException moved) {
    int known = gaps.size();
    Map<Integer, Long> ends = findEnds();
    if (gaps.size() > known) {
      // The topic was created again, and is read from its start.
      return;
    }
    for (TopicPartition partition : moved.partitions()) {
      int number = partition.partition();
      long next = requireNonNull(offsets.get(number));
      long end = requireNonNull(ends.get(number));
      Anchor anchor = anchors.get(number);
      if (!(moved instanceof LogTruncationException cut)) {
        // Unless retention removed the offset, the log was shorter, though it may have grown since.
        long asked = requireNonNull(moved.offsetOutOfRangePartitions().get(partition));
        boolean shrank = end < next || admin.offset(number, OffsetSpec.earliest()) <= asked;
        resume(number, shrank ? firstUnread(number, Math.min(end, asked)) : next);
      } else if (cut.divergentOffsets().containsKey(partition)) {
        resume(number, Math.min(next, cut.divergentOffsets().get(partition).offset()));
      } else if (anchor != null && anchor.hasMessage()) {
        // The broker has never heard of the epoch, so the message must tell.
        anchors.put(number, anchor.withoutEpoch());
        seek(number);
      } else {
        if (end >= next) {
          gaps.add(
              new Gap(
                  number,
                  next,
                  next,
                  "the broker's log was replaced, so messages before offset "
                      + next
                      + " may be unread"));
        }
        resume(number, Math.min(next, end));
      }
    }
  }

  /** Where a log has diverged, as far as timestamps tell, given that it has by some offset. */
  private long firstUnread(int partition, long atLatest) {
    Anchor anchor = anchors.get(partition);
    long newer =
        anchor == null || anchor.newest() < 0
            ? -1
            : admin.offset(partition, OffsetSpec.forTimestamp(anchor.newest() + 1));
    return newer < 0 ? atLatest : Math.min(newer, atLatest);
  }

  /** Goes on from an offset or, if that has been removed, from the first that is left. */
  private void resume(int partition, long wanted) {
    long next = requireNonNull(offsets.get(partition));
    long resume = Math.max(wanted, admin.offset(partition, OffsetSpec.earliest()));
    if (wanted < next) {
      gaps.add(
          new Gap(
              partition,
              wanted,
              next - 1,
              "the broker lost offsets %d to %d after they were read, and gives them to other messages"
                  .formatted(wanted, next - 1)));
    }
    if (resume > wanted) {
      gaps.add(
          new Gap(
              partition,
              wanted,
              resume - 1,
              "offsets %d to %d were lost: the topic's retention removed them before they were read"
                  .formatted(wanted, resume - 1)));
    }
    offsets.put(partition, resume);
    anchors.remove(partition);
    seek(partition);
  }
}
