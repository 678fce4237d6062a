package sluice.job;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.connectors.kafka.KafkaOptions;
import sluice.connectors.kafka.Partitions;
import sluice.engine.continuous.plan.Dataflow;
import sluice.values.catalog.Relation;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Plan;
import sluice.values.stored.Stored;

/**
 * All that a job knows of its query. It travels in the job's jar, beside the jars of users'
 * functions.
 *
 * @param identity names the return topic and the job's transactions
 * @param relations those that the plan reads or writes
 * @param starts for each input, where a job without a checkpoint starts
 * @param topics by the name of a relation, the topic that takes its rows in its place
 * @param keyGroups into how many parts the state is divided, for ever
 * @param messageBytes the size of the largest message on the return topic
 * @param folder where the checkpoints and savepoints of the query's jobs lie
 * @param checkpoint the last one whose results the server has stored, or 0. A job that started
 *     before it would repeat them.
 */
@Stored("job_spec")
public record JobSpec(
    String identity,
    Dataflow plan,
    List<Relation> relations,
    List<Start> starts,
    Map<String, String> topics,
    int parallelism,
    int keyGroups,
    long checkpointMillis,
    @Stored.Default("33554432") int messageBytes,
    String folder,
    long checkpoint) {
  /** The name of this record's JSON in the jar. */
  public static final String RESOURCE = "sluice-job/spec.json";

  /** A place in a topic. Partitions that it leaves out start where the stream's options say. */
  @Stored("job_position")
  public record Start(@Nullable String topicId, List<Partitions.Position> partitions) {}

  /** The name of a function's jar in the job's. */
  public static String resource(JavaFunction function) {
    return "sluice-job/function-" + function.id() + ".jar";
  }

  public Relation relation(long id) {
    return relations.stream().filter(relation -> relation.id() == id).findAny().orElseThrow();
  }

  /** The stream that an input reads. */
  public Relation stream(int input) {
    return relation(((Plan.Scan) plan.inputs().get(input).rows()).relation());
  }

  /** The options of a topic that the job writes. All lie on the brokers of the first input. */
  public KafkaOptions output(String topic) {
    return KafkaOptions.ofSource(stream(0).options()).forTopic(topic, "json");
  }
}
