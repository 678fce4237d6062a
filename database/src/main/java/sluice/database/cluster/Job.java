package sluice.database.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import sluice.connectors.kafka.KafkaOptions;
import sluice.job.JobSpec;
import sluice.storage.Commit;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.values.stored.RecordJson;
import sluice.values.stored.Stored;

/**
 * What is stored of a query's work on Flink. It outlives the query until the cluster and the
 * brokers are rid of it.
 *
 * @param brokers the options of the first input, on whose brokers the return topic lies
 */
@Stored("job")
public record Job(
    String identity,
    String folder,
    int keyGroups,
    List<JobSpec.Start> starts,
    Map<String, String> brokers,
    Attempt attempt) {
  /** Where an attempt stands. */
  public enum Phase {
    /** The cluster may or may not have it. */
    SUBMITTING,
    SUBMITTED,
    STOPPED,
    FAILED
  }

  /**
   * One job on the cluster. Each resumption or rescale is a new one, which is numbered only once
   * the last is known to have ended.
   *
   * @param options those of the query that it was submitted with
   * @param savepoint where it stopped, if it took one
   */
  public record Attempt(
      int number,
      Phase phase,
      Map<String, String> options,
      @Nullable String savepoint,
      @Nullable String failure) {}

  public static @Nullable Job read(Reader reader, long query) {
    byte[] stored = reader.record(RecordKind.JOB, query);
    return stored == null ? null : RecordJson.read(stored, Job.class);
  }

  /** Flink's id of the attempt. It follows from what is stored, so no crash can lose it. */
  public String flinkId() {
    return UUID.nameUUIDFromBytes((identity + "/" + attempt.number).getBytes(UTF_8))
        .toString()
        .replace("-", "");
  }

  KafkaOptions returnTopic() {
    return KafkaOptions.ofSource(brokers).forTopic(identity, "raw");
  }

  /** Whether the return topic is sure to have been created. */
  boolean hasRun() {
    return attempt.number > 0 || attempt.phase != Phase.SUBMITTING;
  }

  Job next() {
    return with(brokers, new Attempt(attempt.number + 1, Phase.SUBMITTING, Map.of(), null, null));
  }

  Job submitting(Map<String, String> options, Map<String, String> currentBrokers) {
    return with(currentBrokers, new Attempt(attempt.number, Phase.SUBMITTING, options, null, null));
  }

  Job submitted() {
    return in(Phase.SUBMITTED, null, null);
  }

  Job stopped(@Nullable String savepoint) {
    return in(Phase.STOPPED, savepoint, null);
  }

  Job failed(String failure) {
    return in(Phase.FAILED, null, failure);
  }

  void write(Commit commit, long query) {
    commit.put(RecordKind.JOB, query, RecordJson.write(this));
  }

  private Job in(Phase phase, @Nullable String savepoint, @Nullable String failure) {
    return with(brokers, new Attempt(attempt.number, phase, attempt.options, savepoint, failure));
  }

  private Job with(Map<String, String> otherBrokers, Attempt other) {
    return new Job(identity, folder, keyGroups, starts, otherBrokers, other);
  }
}
