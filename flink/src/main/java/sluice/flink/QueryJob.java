package sluice.flink;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.BasicTypeInfo;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerRecord;
import sluice.connectors.kafka.KafkaOptions;
import sluice.engine.continuous.plan.Node;
import sluice.flink.host.Envelopes;
import sluice.flink.host.FragmentOperator;
import sluice.flink.host.Outputs;
import sluice.flink.host.Shipment;
import sluice.flink.plan.Fragment;
import sluice.flink.plan.JobPlan;
import sluice.flink.topic.Pulse;
import sluice.flink.topic.TopicOperator;
import sluice.job.JobSpec;

/** The program that the JobManager runs. It makes a job of the {@link JobSpec} in its own jar. */
public final class QueryJob {
  private static final TypeInformation<byte[]> BYTES =
      PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO;

  /** The longest that brokers allow by default. */
  private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(15);

  private static final int BATCH_BYTES = 256 << 10;

  /** The producer's whole buffer. Each topic's own limit is for the brokers to apply. */
  private static final int REQUEST_BYTES = 32 << 20;

  private final byte[] json;
  private final JobPlan job;
  private final StreamExecutionEnvironment flink;
  private final List<DataStream<byte[]>> outputs = new ArrayList<>();

  private QueryJob(byte[] json) throws IOException {
    this.json = json;
    job = JobPlan.read(json);
    flink = StreamExecutionEnvironment.getExecutionEnvironment(settings(job.spec()));
  }

  public static void main(String[] arguments) throws Exception {
    try (InputStream spec = QueryJob.class.getResourceAsStream("/" + JobSpec.RESOURCE)) {
      new QueryJob(requireNonNull(spec, "only a Sluice server can submit this jar").readAllBytes())
          .submit();
    }
  }

  private void submit() throws Exception {
    add(job.root());
    outputs.stream()
        .reduce(DataStream::union)
        .orElseThrow()
        .sinkTo(sink())
        .name("Kafka")
        .uid("results");
    flink.executeAsync(job.spec().plan().name());
  }

  /** Adds a fragment and all that feeds it, and returns its shipments. */
  private DataStream<byte[]> add(Fragment fragment) {
    List<DataStream<byte[]>> inputs = new ArrayList<>();
    for (Fragment.Edge edge : fragment.edges()) {
      inputs.add(edge.from() == null ? read(fragment, inputs.size()) : add(edge.from()));
    }
    DataStream<byte[]> all = inputs.stream().reduce(DataStream::union).orElseThrow();
    if (fragment.spread() != Fragment.Spread.UNSHUFFLED) {
      all = all.keyBy(Shipment::flinkKey, BasicTypeInfo.INT_TYPE_INFO);
    }
    SingleOutputStreamOperator<byte[]> hosted =
        all.transform(
                "Fragment " + fragment.number() + " (" + fragment.spread() + ")",
                BYTES,
                new FragmentOperator(json, fragment.number()))
            .uid("fragment-" + fragment.number());
    outputs.add(hosted.getSideOutput(Outputs.LEDGER));
    job.outputs(fragment)
        .forEach(relation -> outputs.add(hosted.getSideOutput(Outputs.tag(relation))));
    return hosted;
  }

  private DataStream<byte[]> read(Fragment fragment, int edge) {
    int input = ((Node.Source) fragment.edges().get(edge).node()).input();
    SingleOutputStreamOperator<byte[]> topic =
        flink
            .fromSource(
                new Pulse(),
                WatermarkStrategy.noWatermarks(),
                "Pulse",
                BasicTypeInfo.BOOLEAN_TYPE_INFO)
            .uid("pulse-" + input)
            .transform(
                "Read " + job.spec().plan().inputName(input),
                BYTES,
                new TopicOperator(json, fragment.number(), edge))
            .uid("input-" + input);
    outputs.add(topic.getSideOutput(Outputs.LEDGER));
    return topic;
  }

  private EnvelopeSink sink() {
    JobSpec spec = job.spec();
    KafkaOptions options = spec.output(spec.identity());
    Properties producer = new Properties();
    producer.put("transaction.timeout.ms", Long.toString(TRANSACTION_TIMEOUT.toMillis()));
    producer.put("batch.size", Integer.toString(Math.min(BATCH_BYTES, spec.messageBytes())));
    producer.put("enable.metrics.push", "false");
    producer.put("metric.reporters", "");
    producer.putAll(options.clientSettings());
    producer.put("max.request.size", Integer.toString(REQUEST_BYTES));
    Envelopes envelopes = new Envelopes(spec);
    return new EnvelopeSink(
        envelopes,
        KafkaSink.<ProducerRecord<byte[], byte[]>>builder()
            .setBootstrapServers(options.brokers())
            .setKafkaProducerConfig(producer)
            .setRecordSerializer(envelopes)
            .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
            .setTransactionalIdPrefix(spec.identity())
            .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
            .build());
  }

  /**
   * The operators hand on what they hold just before a barrier, so no barrier may overtake rows.
   */
  private static Configuration settings(JobSpec spec) throws IOException {
    Configuration settings =
        Configuration.fromMap(
            Map.of(
                "parallelism.default", Integer.toString(spec.parallelism()),
                "pipeline.max-parallelism", Integer.toString(spec.keyGroups()),
                "pipeline.object-reuse", "true",
                "execution.runtime-mode", "STREAMING",
                "execution.checkpointing.interval", spec.checkpointMillis() + " ms",
                "execution.checkpointing.mode", "EXACTLY_ONCE",
                "execution.checkpointing.unaligned.enabled", "false",
                "execution.checkpointing.dir", spec.folder(),
                "execution.checkpointing.externalized-checkpoint-retention",
                    "RETAIN_ON_CANCELLATION",
                "execution.state-recovery.claim-mode", "CLAIM"));
    Optional<LastCheckpoint> last = LastCheckpoint.in(spec.folder());
    if (last.map(LastCheckpoint::number).orElse(0L) < spec.checkpoint()) {
      throw new IOException(
          "checkpoint %d is missing from %s, and starting before it would repeat rows"
              .formatted(spec.checkpoint(), spec.folder()));
    }
    last.ifPresent(found -> settings.setString("execution.state-recovery.path", found.path()));
    return settings;
  }
}
