package sluice.connectors.kafka;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.Source;
import sluice.connectors.contract.SourceReader;
import sluice.connectors.contract.Survey;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;

/** A stream's topic. Its position is a {@link TopicPosition}. */
final class TopicSource implements Source {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final long SURVEY_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  private final KafkaOptions options;
  private final long idleTimeout;
  private final Intake intake;

  TopicSource(Relation stream) {
    idleTimeout = StreamOptions.of(stream).idleTimeout();
    options = KafkaOptions.ofSource(stream.options());
    intake = new Intake(stream, options);
  }

  @Override
  public List<String> warnings() {
    return options.warnings();
  }

  @Override
  public Start locate() {
    boolean latest = options.startsAtLatest();
    try (TopicReader topic = new TopicReader(options, TopicPosition.NONE)) {
      Map<Integer, Long> ends = topic.survey();
      return new Start(
          TopicPosition.at(topic.topicId(), latest ? ends : topic.offsets()).encode(),
          latest,
          null);
    } catch (SqlException failure) {
      if (latest && failure.state() == SqlState.CONNECTION_FAILURE) {
        throw failure.withHint(
            "Only the brokers know where 'latest' is. Try again, or give a time as the start.");
      }
      return new Start(null, false, Clients.tolerate(failure));
    }
  }

  @Override
  public void checkClient() {
    Clients.attempt(() -> new TopicReader(options, TopicPosition.NONE).close());
  }

  @Override
  public SourceReader open(byte @Nullable [] position, Consumer<String> log) {
    return new Reading(TopicPosition.decode(position), log);
  }

  /** Polls for messages, and between polls surveys the topic. */
  private final class Reading implements SourceReader {
    private final Partitions partitions;
    private final TopicReader topic;
    private final LagReports group;
    private List<TopicReader.Message> messages = List.of();
    private @Nullable Survey survey;
    private @Nullable SqlException trouble;

    private long nextSurvey = System.nanoTime();

    Reading(TopicPosition start, Consumer<String> log) {
      partitions = new Partitions(start.partitions(), 1);
      topic = new TopicReader(options, start);
      group = new LagReports(options, topic, log);
    }

    @Override
    public void fetch(long now) {
      if (System.nanoTime() - nextSurvey >= 0) {
        survey(now);
      } else if (topic.isReading()) {
        messages = topic.poll(POLL);
      } else {
        LockSupport.parkNanos(POLL.toNanos());
      }
    }

    @Override
    public Fetched take(Environment environment) {
      Intake.Sorted sorted = intake.sort(messages, topic.takeGaps(), partitions, environment);
      messages = List.of();
      return new Fetched(
          sorted.rows(),
          sorted.malformed(),
          topic.position(partitions).encode(),
          survey == null ? null : new Survey(survey.time(), survey.ends(), partitions.idle()),
          trouble);
    }

    @Override
    public void acknowledge() {
      if (survey != null) {
        group.report();
      }
    }

    @Override
    public void close() {
      topic.close();
    }

    /** If it fails, the partitions whose brokers do answer are still read for a while. */
    private void survey(long now) {
      long start = System.nanoTime();
      long pause = SURVEY_NANOS;
      try {
        Map<Integer, Long> ends = topic.survey();
        partitions.survey(topic.backlogs(ends), now, idleTimeout);
        survey = new Survey(now, ends, partitions.idle());
        trouble = null;

      } catch (SqlException failure) {
        partitions.wakeAll();
        survey = null;
        trouble = failure;
        pause = Math.max(pause, (System.nanoTime() - start) / 4);
      }
      nextSurvey = System.nanoTime() + pause;
    }
  }
}
