package sluice.connectors.kafka;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.Parcel;
import sluice.connectors.contract.Sink;
import sluice.connectors.contract.SinkWriter;
import sluice.values.changelog.Changes;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;

/** A sink's topic. */
final class TopicSink implements Sink {
  /** The size at which a transaction is full. Each message counts for some bytes beyond its own. */
  private static final int MOST_BYTES = 4 << 20;

  private static final int MESSAGE_OVERHEAD = 32;

  private final KafkaOptions options;
  private final RowMessages encoder;
  private final String identity;

  TopicSink(KafkaOptions options, RowMessages encoder, String identity) {
    this.options = options;
    this.encoder = encoder;
    this.identity = identity;
  }

  @Override
  public List<String> warnings() {
    return options.warnings();
  }

  @Override
  public boolean startsAtLatest() {
    return options.startsAtLatest();
  }

  @Override
  public void checkClient() {
    Clients.attempt(() -> TopicWriter.check(options, identity, false));
  }

  @Override
  public @Nullable SqlException contact() {
    return Clients.attempt(() -> TopicWriter.check(options, identity, true));
  }

  @Override
  public SinkWriter open() {
    TopicWriter topic = new TopicWriter(options, identity);
    return new SinkWriter() {
      @Override
      public Optional<String> takeOver() {
        return topic.takeOver();
      }

      @Override
      public @Nullable String ping() {
        return topic.topicId();
      }

      @Override
      public Parcel newParcel() {
        return new Messages(topic);
      }

      @Override
      public void close() {
        topic.close();
      }
    };
  }

  private final class Messages implements Parcel {
    private final TopicWriter topic;
    private final List<TopicWriter.Message> messages = new ArrayList<>();
    private Batch first = new Batch(0);
    private long bytes;

    Messages(TopicWriter topic) {
      this.topic = topic;
    }

    @Override
    public int add(Changes changes, int from, int most) {
      RowMessages.Of sent = encoder.of(changes);
      int row = sent.next(from);
      while (row < changes.rows().size() && messages.size() < most && bytes < MOST_BYTES) {
        TopicWriter.Message message = sent.message(row);
        first = messages.isEmpty() ? changes.rows().slice(row, row + 1) : first;
        messages.add(message);
        bytes += MESSAGE_OVERHEAD + message.bytes();
        row = sent.next(row + 1);
      }
      return row;
    }

    @Override
    public int size() {
      return messages.size();
    }

    @Override
    public Batch firstRow() {
      return first;
    }

    @Override
    public Optional<Refusal> send(String bookmark) {
      return topic.send(messages, bookmark);
    }
  }
}
