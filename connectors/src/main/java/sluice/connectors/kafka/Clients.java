package sluice.connectors.kafka;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Makes Kafka's clients for some options, and puts their failures into words. */
final class Clients {
  private static final Duration USUAL_PATIENCE = Duration.ofSeconds(5);

  static final int BATCH_BYTES = 64 << 10;

  /** Just under the largest request that brokers take by default. */
  private static final int REQUEST_BYTES = 96 << 20;

  private final KafkaOptions options;
  private final String rights;

  Clients(KafkaOptions options) {
    this(options, "");
  }

  /** The rights are a sentence that follows a refusal of access. */
  Clients(KafkaOptions options, String rights) {
    this.options = options;
    this.rights = rights;
  }

  static boolean knows(String setting) {
    return ConsumerConfig.configNames().contains(setting)
        || ProducerConfig.configNames().contains(setting)
        || AdminClientConfig.configNames().contains(setting);
  }

  /** Uses a client, and returns the trouble that it meets, unless that is the options' fault. */
  static @Nullable SqlException attempt(Runnable use) {
    try {
      use.run();
      return null;
    } catch (SqlException failure) {
      return tolerate(failure);
    }
  }

  /** Returns a failure that may pass by itself, and throws any other. */
  static SqlException tolerate(SqlException failure) {
    if (failure.state() != SqlState.CONNECTION_FAILURE
        && failure.state() != SqlState.UNDEFINED_OBJECT) {
      throw failure;
    }
    return failure;
  }

  /** How long the brokers have to answer before they count as down. */
  Duration patience() {
    String given = options.clientSettings().getOrDefault("request.timeout.ms", "").strip();
    // The client itself refuses what is not a number.
    return given.matches("\\d{1,9}") ? Duration.ofMillis(Long.parseLong(given)) : USUAL_PATIENCE;
  }

  int patienceMillis() {
    return (int) patience().toMillis();
  }

  Admin admin() {
    return create(Map.of(), Admin::create);
  }

  /**
   * A consumer of committed messages that never moves its position by itself. Its group is the one
   * that is given here, and never that of the options.
   */
  KafkaConsumer<byte[], byte[]> consumer(@Nullable String group) {
    Map<String, Object> settings =
        new HashMap<>(
            Map.of(
                "isolation.level",
                "read_committed",
                "enable.auto.commit",
                false,
                "auto.offset.reset",
                "none",
                "allow.auto.create.topics",
                false,
                "max.poll.records",
                Batch.ROWS,
                "receive.buffer.bytes",
                -1));

    return create(
        settings,
        all -> {
          all.compute("group.id", (name, given) -> group);
          return new KafkaConsumer<>(all, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        });
  }

  /**
   * Batches stay within the topic's limit, if that is known. A single message may exceed it: the
   * client would judge it before compression, and by a limit that may have been raised since.
   */
  KafkaProducer<byte[], byte[]> producer(String identity, OptionalInt limit) {
    int requestBytes = Math.max(REQUEST_BYTES, limit.orElse(0));
    Map<String, Object> settings =
        Map.of(
            "transactional.id",
            identity,
            "max.block.ms",
            2L * patienceMillis(),
            "batch.size",
            Math.min(BATCH_BYTES, limit.orElse(BATCH_BYTES)),
            "max.request.size",
            requestBytes,
            "buffer.memory",
            (long) requestBytes);
    return create(
        settings,
        all -> new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer()));
  }

  /** Runs calls of the clients. What goes wrong in them is a connection failure that says why. */
  <T> T call(Callable<T> calls) {
    try {
      return calls.call();
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
    } catch (SqlException explained) {
      throw explained;
    } catch (Exception failure) {
      throw explain(failure);
    }
  }

  private <T> T create(Map<String, Object> defaults, Function<Map<String, Object>, T> constructor) {
    Map<String, Object> settings = new HashMap<>(defaults);
    settings.put("bootstrap.servers", options.brokers());
    settings.put("enable.metrics.push", false);
    settings.put("metric.reporters", "");
    settings.putAll(options.clientSettings());
    try {
      return constructor.apply(settings);
    } catch (KafkaException failure) {
      String reason = reason(failure);
      // A name that does not resolve now may do so later, and the client has no type for that.
      throw reason.contains("resolvable")
          ? unreachable(reason)
          : new SqlException(
              SqlState.INVALID_PARAMETER_VALUE, "the Kafka client refuses its options: " + reason);
    }
  }

  private SqlException explain(Exception failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof AuthenticationException) {
        return failed("could not log in to Kafka at " + options.brokers() + ": " + reason(cause));
      }
      if (!rights.isEmpty() && isDenial(cause)) {
        return failed(
            "Kafka at " + options.brokers() + " denies access: " + reason(cause) + " " + rights);
      }
      if (cause instanceof TimeoutException) {
        return unreachable("no broker answered in time");
      }
      if (cause instanceof UnknownTopicOrPartitionException) {
        return new SqlException(
            SqlState.UNDEFINED_OBJECT, "topic \"" + options.topic() + "\" does not exist");
      }
    }
    return failed("Kafka at " + options.brokers() + " reports: " + reason(failure));
  }

  /** The producer has no type for a denial of the offsets in a transaction. */
  private static boolean isDenial(Throwable cause) {
    return cause instanceof AuthorizationException
        || String.valueOf(cause.getMessage()).contains("authorization failed");
  }

  private SqlException unreachable(String reason) {
    return failed("could not connect to Kafka at " + options.brokers() + ": " + reason);
  }

  private static SqlException failed(String message) {
    return new SqlException(SqlState.CONNECTION_FAILURE, message);
  }

  /** The last two messages of a chain of causes, which say what failed and why. */
  private String reason(Throwable failure) {
    List<String> messages =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
            .filter(cause -> !(cause instanceof ExecutionException))
            .map(
                cause ->
                    Objects.requireNonNullElse(
                        cause.getMessage(), cause.getClass().getSimpleName()))
            .distinct()
            .toList();
    String why = messages.get(messages.size() - 1);
    String what = messages.get(Math.max(0, messages.size() - 2));
    return options.scrub(what.contains(why) ? what : what + ": " + why);
  }
}
