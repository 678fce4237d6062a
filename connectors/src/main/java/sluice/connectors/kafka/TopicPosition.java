package sluice.connectors.kafka;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.values.changelog.Timeline;
import sluice.values.stored.RecordJson;
import sluice.values.stored.Stored;

/**
 * How far a stream has read its topic. It is committed with the rows.
 *
 * @param topicId the id that the brokers give the topic, once they have been asked
 */
@Stored("source_progress")
public record TopicPosition(@Nullable String topicId, List<Partitions.Position> partitions) {
  /** That of a stream which has yet to see its topic. */
  public static final TopicPosition NONE = new TopicPosition(null, List.of());

  /** The position of a stream that starts at these offsets. */
  public static TopicPosition at(@Nullable String topicId, Map<Integer, Long> offsets) {
    return new TopicPosition(
        topicId,
        offsets.entrySet().stream()
            .map(
                next ->
                    new Partitions.Position(
                        next.getKey(), next.getValue(), Timeline.NO_WATERMARK, 0, 0, null))
            .toList());
  }

  public static TopicPosition decode(byte @Nullable [] stored) {
    return stored == null ? NONE : RecordJson.read(stored, TopicPosition.class);
  }

  byte[] encode() {
    return RecordJson.write(this);
  }
}
