package sluice.server.http;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.registry.Collector;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.User;
import sluice.database.session.Cancellation;
import sluice.database.session.TextClient;
import sluice.database.session.Version;
import sluice.database.transaction.CommitTimes;
import sluice.server.wire.Sessions;

/**
 * The metrics that one user may see. Those of queries, streams and sinks come from one statement on
 * the system tables, so a registry lasts for one scrape and nothing is kept up between two.
 */
final class Metrics {
  static final String TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private static final String EPOCH = "extract(epoch FROM watermark)";
  private static final List<Metric> ALL =
      List.of(
          gauge(
              "query_rows",
              "flows",
              "rows",
              "Rows by outcome, as the ledger counts them",
              "query",
              "input",
              "outcome",
              "destination",
              "copied"),
          counter("query_read_rows", "query_inputs", "rows_read", "Rows read", "query", "input"),
          gauge(
              "query_lag_rows",
              "queries",
              "lag",
              "Committed rows that are yet to be read",
              "query=name"),
          gauge(
              "query_state_bytes", "queries", "state_bytes", "The size of the state", "query=name"),
          gauge(
              "query_status",
              "queries",
              "1",
              "Always 1; the label holds the status",
              "query=name",
              "status"),
          gauge(
              "query_watermark_seconds",
              "queries",
              EPOCH,
              "The least watermark of the inputs",
              "query=name"),
          gauge("stream_rows", "streams", "rows", "Rows that are retained", "stream=name"),
          counter("stream_written_rows", "streams", "next_offset", "Rows written", "stream=name"),
          gauge("stream_watermark_seconds", "streams", EPOCH, "The watermark", "stream=name"),
          gauge(
              "stream_lag_messages",
              "streams",
              "lag",
              "Messages of the topic that are yet to be read",
              "stream=name"),
          gauge("sink_lag_rows", "sinks", "lag", "Rows that are yet to be sent", "sink=name"),
          counter("sink_sent_rows", "sinks", "sent", "Rows sent", "sink=name"),
          counter(
              "sink_refused_rows", "sinks", "refused", "Rows that the topic refused", "sink=name"));
  private static final int MOST_LABELS =
      ALL.stream().mapToInt(metric -> metric.labels().size()).max().orElseThrow();
  private static final String STATEMENT =
      IntStream.range(0, ALL.size())
          .mapToObj(index -> ALL.get(index).select(index))
          .collect(Collectors.joining(" UNION ALL "));

  /** Each label is a column's name, or {@code label=column}. */
  private record Metric(
      boolean counts, String name, String table, String value, String help, List<String> labels) {
    String select(int index) {
      String columns =
          IntStream.range(0, MOST_LABELS)
              .mapToObj(
                  at ->
                      at < labels.size()
                          ? '"' + labels.get(at).replaceFirst(".*=", "") + "\"::text"
                          : "''::text")
              .collect(Collectors.joining(", "));
      return "SELECT %d, (%s)::float8, %s FROM sluice.%s".formatted(index, value, columns, table);
    }

    void register(MeterRegistry registry, Double amount, List<@Nullable String> values) {
      List<Tag> tags =
          IntStream.range(0, labels.size())
              .mapToObj(
                  at ->
                      Tag.of(
                          labels.get(at).replaceFirst("=.*", ""),
                          Objects.requireNonNullElse(values.get(at), "")))
              .toList();
      if (counts) {
        Counter.builder("sluice_" + name)
            .description(help)
            .tags(tags)
            .register(registry)
            .increment(amount);
      } else {
        Gauge.builder("sluice_" + name, () -> amount)
            .description(help)
            .tags(tags)
            .register(registry);
      }
    }
  }

  private Metrics() {}

  static String scrape(User user, Sessions sessions, Cancellation cancellation) {
    PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    try {
      TextClient rows =
          new TextClient() {
            @Override
            protected void row(List<@Nullable String> values) {
              String amount = values.get(1);
              if (amount != null) {
                ALL.get(Integer.parseInt(requireNonNull(values.get(0))))
                    .register(registry, Double.valueOf(amount), values.subList(2, values.size()));
              }
            }
          };
      sessions.run(STATEMENT, user, rows, cancellation);
      registerServer(registry, sessions);
      return registry.scrape();
    } finally {
      registry.close();
    }
  }

  private static void registerServer(PrometheusMeterRegistry registry, Sessions sessions) {
    Gauge.builder("sluice_sessions", sessions::count)
        .description("Open sessions")
        .register(registry);
    Gauge.builder("sluice_version", () -> 1)
        .description("Always 1; the label holds the version")
        .tag("version", Version.SLUICE)
        .register(registry);
    // A Micrometer timer would have to be loaded with the server, and called by every commit.
    Collector commits = () -> histogram(sessions.database().commitTimes());
    registry.getPrometheusRegistry().register(commits);
    List.of(
            new JvmMemoryMetrics(),
            new UptimeMetrics(),
            new FileDescriptorMetrics(),
            new ProcessorMetrics())
        .forEach(binder -> binder.bindTo(registry));
  }

  private static HistogramSnapshot histogram(CommitTimes times) {
    return HistogramSnapshot.builder()
        .name("sluice_commit_duration_seconds")
        .help("The time from the start of a commit until it is durable")
        .dataPoint(
            HistogramSnapshot.HistogramDataPointSnapshot.builder()
                .classicHistogramBuckets(
                    ClassicHistogramBuckets.of(times.boundsInSeconds(), times.counts()))
                .sum(times.totalSeconds())
                .build())
        .build();
  }

  private static Metric gauge(
      String name, String table, String value, String help, String... labels) {
    return new Metric(false, name, table, value, help, List.of(labels));
  }

  private static Metric counter(
      String name, String table, String value, String help, String... labels) {
    return new Metric(true, name, table, value, help, List.of(labels));
  }
}
