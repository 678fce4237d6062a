package sluice.database.cluster;

import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import sluice.connectors.kafka.KafkaOptions;
import sluice.connectors.kafka.ReturnTopic;
import sluice.connectors.kafka.TopicPosition;
import sluice.connectors.kafka.TopicReader;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.QueryDefinition;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.job.JobSpec;
import sluice.planner.continuous.FlinkOptions;
import sluice.planner.continuous.QueryOptions;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Plan;

/** Finds out whether a query can run on the cluster, and what its job needs. It changes nothing. */
final class JobChecks {
  /** It divides evenly among 1, 2, 3, 4, 6, 8, 12 or 24 tasks. */
  private static final int LEAST_KEY_GROUPS = 24;

  /** By default a query can grow by this factor. More key groups would make smaller batches. */
  private static final int ROOM_TO_GROW = 4;

  private static final String RUN_HERE =
      "Leave out engine = 'flink' to run the query on this server.";

  private JobChecks() {}

  /** Refuses a plan that needs what only this server has. */
  static void requireRunnable(Dataflow plan, Catalog catalog, FlinkOptions options) {
    for (Dataflow.Input input : plan.inputs()) {
      Relation relation =
          input.rows() instanceof Plan.Scan scan ? catalog.relation(scan.relation()) : null;
      if (relation == null
          || !KafkaOptions.NAME.equalsIgnoreCase(relation.options().get(StreamOptions.CONNECTOR))
          || input.lookup()) {
        throw new SqlException(
                SqlState.FEATURE_NOT_SUPPORTED,
                "a query on Flink reads only Kafka streams, and %s is none"
                    .formatted(
                        relation == null ? "input \"" + input.name() + "\"" : relation.describe()))
            .withHint(RUN_HERE);
      }
    }
    for (Dataflow.Sink sink : plan.sinks()) {
      Relation relation = catalog.find(sink.relation());
      if (relation != null && !sink.updates() && !relation.primaryKey().isEmpty()) {
        throw new SqlException(
                SqlState.FEATURE_NOT_SUPPORTED,
                "a query on Flink cannot check new rows against the primary key of "
                    + relation.describe())
            .withHint("Write them to a stream, and insert from that with a query on this server.");
      }
    }
    options.topics().forEach((relation, topic) -> requireOutput(plan, catalog, relation, topic));
  }

  /**
   * Asks the cluster and the brokers, and returns the job as it stands before its first attempt.
   */
  static Job design(
      Dataflow plan, Map<String, String> given, Catalog catalog, FlinkRest flink, Reader reader) {
    if (!Files.isRegularFile(flink.cluster().jobJar())) {
      throw new SqlException(
          SqlState.UNDEFINED_FILE, "the job's program " + flink.cluster().jobJar() + " is missing");
    }
    FlinkOptions options = FlinkOptions.of(given);
    int parallelism = options.parallelism();
    int keyGroups =
        options.maxParallelism() > 0
            ? options.maxParallelism()
            : parallelism
                * Math.max(ROOM_TO_GROW, (LEAST_KEY_GROUPS + parallelism - 1) / parallelism);
    requireRoom(parallelism, keyGroups);
    String identity = "sluice-" + UUID.randomUUID();
    String folder = checkpointFolder(flink) + "/" + identity;
    boolean latest = QueryOptions.of(given).latest();
    List<Relation> streams = streams(plan, catalog);
    Job job =
        new Job(
            identity,
            folder,
            keyGroups,
            streams.stream().map(stream -> start(stream, latest, reader)).toList(),
            streams.get(0).options(),
            new Job.Attempt(0, Job.Phase.SUBMITTING, given, null, null));
    try (ReturnTopic topic = new ReturnTopic(job.returnTopic())) {
      topic.create(options.messageBytes(), true);
    }
    return job;
  }

  static void requireRoom(int parallelism, int keyGroups) {
    if (parallelism > keyGroups) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "parallelism %d is more than the query's max_parallelism, %d"
                  .formatted(parallelism, keyGroups))
          .withHint("Create the query with a greater max_parallelism.");
    }
  }

  /** The job of a query, with its relations as they are now. */
  static JobSpec spec(Job job, QueryDefinition query, Catalog catalog, long checkpoint) {
    FlinkOptions options = FlinkOptions.of(query.options());
    return new JobSpec(
        job.identity(),
        query.plan(),
        Stream.of(query.plan().reads(), query.plan().writes(), Set.of(DeadLetters.STREAM.id()))
            .flatMap(Set::stream)
            .distinct()
            .map(catalog::relation)
            .toList(),
        job.starts(),
        options.topics(),
        options.parallelism(),
        job.keyGroups(),
        options.checkpointMillis(),
        options.messageBytes(),
        job.folder(),
        checkpoint);
  }

  private static void requireOutput(Dataflow plan, Catalog catalog, String relation, String topic) {
    List<String> written = plan.sinks().stream().map(Dataflow.Sink::name).distinct().toList();
    if (!written.contains(relation)) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "option \"topic.%s\" names nothing that the query writes".formatted(relation))
          .withHint("It writes " + String.join(", ", written) + ".");
    }
    List<Relation> streams = streams(plan, catalog);
    KafkaOptions.ofSource(streams.get(0).options()).forTopic(topic, "json");
    if (streams.stream().anyMatch(stream -> topic.equals(stream.options().get("topic")))) {
      throw new SqlException(
          SqlState.INVALID_OBJECT_DEFINITION,
          "the query would form a cycle: it reads topic \"" + topic + "\", and would write it");
    }
  }

  private static List<Relation> streams(Dataflow plan, Catalog catalog) {
    return plan.inputs().stream()
        .map(input -> catalog.relation(((Plan.Scan) input.rows()).relation()))
        .toList();
  }

  private static String checkpointFolder(FlinkRest flink) {
    Map<String, String> settings = flink.settings();
    String folder =
        settings.getOrDefault("execution.checkpointing.dir", settings.get("state.checkpoints.dir"));
    if (folder == null || !flink.takesJars()) {
      throw new SqlException(
              SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE,
              "Flink at "
                  + flink.cluster().url()
                  + (folder == null ? " has no folder for checkpoints" : " takes no jars"))
          .withHint(
              "Use a session cluster with execution.checkpointing.dir set, and web.submit.enable on.");
    }
    return folder.replaceFirst("/+$", "");
  }

  /** A query starts where its stream did or, with {@code start = 'latest'}, where that stands. */
  private static JobSpec.Start start(Relation stream, boolean latest, Reader reader) {
    KafkaOptions options = KafkaOptions.ofSource(stream.options());
    TopicPosition start;
    try (TopicReader topic = new TopicReader(options, TopicPosition.NONE)) {
      Map<Integer, Long> ends = topic.survey();
      if (!latest) {
        start = TopicPosition.decode(reader.record(RecordKind.SOURCE_START, stream.id()));
      } else if (!KafkaOptions.isCopied(stream)) {
        start = TopicPosition.at(topic.topicId(), ends);
      } else {
        start = TopicPosition.decode(reader.record(RecordKind.SOURCE_PROGRESS, stream.id()));
      }
    }
    return new JobSpec.Start(start.topicId(), start.partitions());
  }
}
