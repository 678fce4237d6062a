package sluice.flink.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Optional;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;
import sluice.connectors.job.JobSpec;
import sluice.connectors.job.Report;
import sluice.connectors.kafka.TopicWriter;
import sluice.engine.codec.ByteReader;
import sluice.engine.codec.ByteWriter;

/**
 * Turns what a job's operators write into Kafka's records. That is a {@link Report} for the return
 * topic, or a message for another topic behind a first byte that no report has.
 */
public final class Envelopes
    implements KafkaRecordSerializationSchema<byte[]>, KafkaDatasetFacetProvider {
  private static final long serialVersionUID = 1;
  private static final int ADDRESSED = 0;

  private final String returnTopic;
  private final ArrayList<String> topics;

  public Envelopes(JobSpec spec) {
    returnTopic = spec.identity();
    topics = new ArrayList<>(spec.topics().values());
    topics.add(returnTopic);
  }

  static byte[] wrap(String topic, TopicWriter.Message message) {
    ByteWriter out = new ByteWriter(256).writeByte(ADDRESSED).writeSized(topic.getBytes(UTF_8));
    Report.writeOptional(message.key(), out);
    Report.writeOptional(message.value(), out);
    return out.toArray();
  }

  @Override
  public ProducerRecord<byte[], byte[]> serialize(
      byte[] element, KafkaSinkContext context, Long timestamp) {
    ByteReader in = new ByteReader(element);
    return in.readByte() == ADDRESSED
        ? new ProducerRecord<>(
            new String(in.readSized(), UTF_8), Report.readOptional(in), Report.readOptional(in))
        : new ProducerRecord<>(returnTopic, 0, null, element);
  }

  /** The sink looks in these topics for transactions that a crash has left open. */
  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(topics)));
  }
}
