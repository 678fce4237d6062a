package sluice.flink.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;
import sluice.connectors.kafka.RowMessages;
import sluice.connectors.kafka.TopicWriter;
import sluice.job.JobSpec;
import sluice.job.Report;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;

/**
 * What a job's operators send to its sink. That is a {@link Report} for the return topic or, behind
 * a first byte that no report has, many messages for another topic.
 */
public final class Envelopes
    implements KafkaRecordSerializationSchema<ProducerRecord<byte[], byte[]>>,
        KafkaDatasetFacetProvider {
  private static final long serialVersionUID = 1;
  private static final int ADDRESSED = 0;
  private static final int FULL_BYTES = 64 << 10;

  private final String returnTopic;
  private final ArrayList<String> topics;

  public Envelopes(JobSpec spec) {
    returnTopic = spec.identity();
    topics = new ArrayList<>(spec.topics().values());
    topics.add(returnTopic);
  }

  /** Puts the messages of some rows into envelopes. */
  static void wrap(String topic, RowMessages.Of messages, int rows, Consumer<byte[]> envelopes) {
    ByteWriter out = new ByteWriter();
    int row = messages.next(0);
    while (row < rows) {
      out.clear().writeByte(ADDRESSED).writeSized(topic.getBytes(UTF_8));
      do {
        TopicWriter.Message message = messages.message(row);
        Report.writeOptional(message.key(), out);
        Report.writeOptional(message.value(), out);
        row = messages.next(row + 1);
      } while (row < rows && out.size() < FULL_BYTES);
      envelopes.accept(out.toArray());
    }
  }

  /** The records that an envelope stands for. */
  public List<ProducerRecord<byte[], byte[]>> open(byte[] envelope) {
    ByteReader in = new ByteReader(envelope);
    if (in.readByte() != ADDRESSED) {
      return List.of(new ProducerRecord<>(returnTopic, 0, null, envelope));
    }
    // The producer looks each record's topic up in several maps, which is quickest by identity.
    String topic = new String(in.readSized(), UTF_8).intern();
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    while (in.remaining() > 0) {
      records.add(new ProducerRecord<>(topic, Report.readOptional(in), Report.readOptional(in)));
    }
    return records;
  }

  @Override
  public ProducerRecord<byte[], byte[]> serialize(
      ProducerRecord<byte[], byte[]> record, KafkaSinkContext context, Long timestamp) {
    return record;
  }

  /** The sink looks in these topics for transactions that a crash has left open. */
  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(topics)));
  }
}
