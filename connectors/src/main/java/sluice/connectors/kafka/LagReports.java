package sluice.connectors.kafka;

import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;

/**
 * Tells the consumer group that a stream's options name, if any, how far the topic has been read.
 * That is only for tools that watch lag, so a failure is logged and does not touch the reading.
 */
final class LagReports {
  private static final long USUAL_NANOS = TimeUnit.MILLISECONDS.toNanos(400);
  private static final long AFTER_FAILURE_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final @Nullable String group;
  private final Clients clients;
  private final TopicReader topic;
  private final Consumer<String> log;
  private @Nullable Future<Void> pending;
  private boolean failing;
  private long next = System.nanoTime();

  LagReports(KafkaOptions options, TopicReader topic, Consumer<String> log) {
    this.topic = topic;
    this.log = log;
    group = options.clientSettings().get("group.id");
    clients = new Clients(options);
  }

  /** Starts a report if one is due, and never waits. */
  void report() {
    if (pending != null && pending.isDone()) {
      settle(pending);
      pending = null;
      next = System.nanoTime() + (failing ? AFTER_FAILURE_NANOS : USUAL_NANOS);
    }
    if (group != null && pending == null && System.nanoTime() - next >= 0) {
      pending = topic.announce(group);
    }
  }

  private void settle(Future<Void> done) {
    try {
      clients.call(done::get);
      failing = false;
    } catch (SqlException failure) {
      if (!failing) {
        log.accept(
            "its offsets are not reported to group \"" + group + "\": " + failure.getMessage());
      }
      failing = true;
    }
  }
}
