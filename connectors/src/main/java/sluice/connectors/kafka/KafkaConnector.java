package sluice.connectors.kafka;

import java.util.List;
import java.util.Map;
import sluice.connectors.contract.Connector;
import sluice.connectors.contract.Partition;
import sluice.connectors.contract.Sink;
import sluice.connectors.contract.Source;
import sluice.values.catalog.Relation;

/** Streams that read a topic, and sinks that write one. */
public final class KafkaConnector implements Connector {
  @Override
  public String name() {
    return KafkaOptions.NAME;
  }

  @Override
  public Source source(Relation stream) {
    return new TopicSource(stream);
  }

  @Override
  public Sink sink(
      Relation relation, List<Integer> columns, Map<String, String> options, String identity) {
    KafkaOptions checked = KafkaOptions.ofSink(options);
    return new TopicSink(checked, new RowMessages(relation, columns, checked), identity);
  }

  @Override
  public List<String> fixedOptions() {
    return KafkaOptions.FIXED;
  }

  @Override
  public Map<String, String> mask(Map<String, String> options) {
    return Secrets.mask(options);
  }

  @Override
  public boolean isCopied(Relation stream) {
    return KafkaOptions.isCopied(stream);
  }

  @Override
  public List<Partition> partitions(byte[] position) {
    return TopicPosition.decode(position).partitions().stream()
        .map(
            at ->
                new Partition(at.number(), at.offset(), at.watermark(), at.rows(), at.malformed()))
        .toList();
  }
}
