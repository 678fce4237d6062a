package sluice.flink;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import sluice.flink.host.Closing;
import sluice.flink.host.Envelopes;

/**
 * Flink's Kafka sink, for {@link Envelopes}. Its writer does not throw when it is closed, as the
 * connector's does after a send has failed. Nothing is lost by this: only a flush that succeeds
 * lets a checkpoint complete.
 */
final class EnvelopeSink
    implements TwoPhaseCommittingStatefulSink<byte[], KafkaWriterState, KafkaCommittable>,
        SupportsPostCommitTopology<KafkaCommittable> {
  private static final long serialVersionUID = 1;

  private final Envelopes envelopes;
  private final KafkaSink<ProducerRecord<byte[], byte[]>> sink;

  EnvelopeSink(Envelopes envelopes, KafkaSink<ProducerRecord<byte[], byte[]>> sink) {
    this.envelopes = envelopes;
    this.sink = sink;
  }

  @Override
  public Writer createWriter(WriterInitContext context) {
    return restoreWriter(context, List.of());
  }

  @Override
  public Writer restoreWriter(WriterInitContext context, Collection<KafkaWriterState> state) {
    return new Writer(envelopes, sink.restoreWriter(context, state));
  }

  @Override
  public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
    return sink.createCommitter(context);
  }

  @Override
  public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
    return sink.getCommittableSerializer();
  }

  @Override
  public SimpleVersionedSerializer<KafkaWriterState> getWriterStateSerializer() {
    return sink.getWriterStateSerializer();
  }

  @Override
  public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committed) {
    sink.addPostCommitTopology(committed);
  }

  record Writer(
      Envelopes envelopes,
      PrecommittingStatefulSinkWriter<
              ProducerRecord<byte[], byte[]>, KafkaWriterState, KafkaCommittable>
          writer)
      implements PrecommittingStatefulSinkWriter<byte[], KafkaWriterState, KafkaCommittable> {
    @Override
    public void write(byte[] element, Context context) throws IOException, InterruptedException {
      for (ProducerRecord<byte[], byte[]> record : envelopes.open(element)) {
        writer.write(record, context);
      }
    }

    @Override
    public void flush(boolean endOfInput) throws IOException, InterruptedException {
      writer.flush(endOfInput);
    }

    @Override
    public Collection<KafkaCommittable> prepareCommit() throws IOException, InterruptedException {
      return writer.prepareCommit();
    }

    @Override
    public List<KafkaWriterState> snapshotState(long checkpoint) throws IOException {
      return writer.snapshotState(checkpoint);
    }

    @Override
    public void close() {
      Closing.quietly(writer);
    }
  }
}
