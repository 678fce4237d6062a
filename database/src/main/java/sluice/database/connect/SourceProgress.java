package sluice.database.connect;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import sluice.connectors.kafka.Partitions;
import sluice.storage.Commit;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.values.changelog.Timeline;
import sluice.values.stored.RecordJson;
import sluice.values.stored.Stored;

/**
 * How far a stream has read its topic. It is committed with the rows.
 *
 * @param topicId the id that the brokers give the topic, once they have been asked
 */
@Stored("source_progress")
public record SourceProgress(@Nullable String topicId, List<Partitions.Position> partitions) {
  /** That of a stream which has yet to see its topic. */
  public static final SourceProgress NONE = new SourceProgress(null, List.of());

  /** The progress of a stream that starts at these offsets. */
  public static SourceProgress at(@Nullable String topicId, Map<Integer, Long> offsets) {
    return new SourceProgress(
        topicId,
        offsets.entrySet().stream()
            .map(
                next ->
                    new Partitions.Position(
                        next.getKey(), next.getValue(), Timeline.NO_WATERMARK, 0, 0))
            .toList());
  }

  public static SourceProgress read(Reader reader, long stream) {
    return decode(reader.record(RecordKind.SOURCE_PROGRESS, stream));
  }

  /** Where a stream started, if its options alone do not say. */
  public static SourceProgress readStart(Reader reader, long stream) {
    return decode(reader.record(RecordKind.SOURCE_START, stream));
  }

  public void writeStart(Commit commit, long stream) {
    commit.put(RecordKind.SOURCE_START, stream, RecordJson.write(this));
  }

  private static SourceProgress decode(byte @Nullable [] stored) {
    return stored == null ? NONE : RecordJson.read(stored, SourceProgress.class);
  }

  public void write(Commit commit, long stream) {
    commit.put(RecordKind.SOURCE_PROGRESS, stream, RecordJson.write(this));
  }

  Map<Integer, Long> offsets() {
    return partitions.stream()
        .collect(Collectors.toMap(Partitions.Position::number, Partitions.Position::offset));
  }
}
