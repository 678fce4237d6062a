package sluice.database.system;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.QueryDefinition;
import sluice.database.cluster.Job;
import sluice.database.cluster.Returned;
import sluice.database.connect.ConnectorStatuses;
import sluice.database.run.Progress;
import sluice.database.run.Trouble;
import sluice.engine.continuous.plan.Dataflow;
import sluice.planner.bind.Identifiers;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Timeline;
import sluice.values.format.TextFormat;
import sluice.values.plan.Plan;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** Where a query stands in a snapshot. */
record QueryStatus(SystemView view, QueryDefinition query, Progress progress) {

  /** Where one of its inputs stands. */
  record Input(QueryStatus of, int index) {
    Dataflow.Input plan() {
      return of.query.plan().inputs().get(index);
    }

    @Nullable Relation relation() {
      return plan().rows() instanceof Plan.Scan scan
          ? of.view.catalog().find(scan.relation())
          : null;
    }

    long watermark() {
      return of.progress.inputs().get(index).watermark();
    }

    /** The rows, or a table's changes, that are committed and not yet read. */
    long lag() {
      if (of.query.onFlink()) {
        return Returned.read(of.view.reader(), of.query.id()).lag(index);
      }
      Relation relation = relation();
      return relation == null || of.view.hidesRowsOf(relation)
          ? 0
          : of.view.readerOf(of.query).tail(relation.id()).end().offset()
              - of.progress.inputs().get(index).next().offset();
    }
  }

  static List<QueryStatus> all(SystemView view) {
    return view.catalog().queries().stream().flatMap(query -> of(view, query).stream()).toList();
  }

  /** Empty if the query is newer than the snapshot. */
  static Optional<QueryStatus> of(SystemView view, QueryDefinition query) {
    return Optional.ofNullable(Progress.read(view.readerOf(query), query.id()))
        .map(progress -> new QueryStatus(view, query, progress));
  }

  List<Input> inputs() {
    return IntStream.range(0, progress.inputs().size())
        .mapToObj(index -> new Input(this, index))
        .toList();
  }

  private @Nullable Trouble trouble() {
    return query.onFlink()
        ? view.connectors().jobTrouble(query.id())
        : view.scheduler().trouble(query.id());
  }

  /** Flink's id of its latest job. */
  @Nullable String jobId() {
    Job job = Job.read(view.reader(), query.id());
    return job == null ? null : job.flinkId();
  }

  @Nullable String failure() {
    Trouble trouble = trouble();
    return trouble == null || trouble == ConnectorStatuses.STARTING ? null : trouble.reason();
  }

  String status() {
    Trouble trouble = trouble();
    return query.paused() ? "paused" : trouble != null ? trouble.status() : "running";
  }

  /** The input with the least watermark, if any has event time. */
  Optional<Input> slowest() {
    return inputs().stream()
        .filter(input -> input.plan().time() >= 0 && !input.plan().lookup())
        .min(Comparator.comparingLong(Input::watermark));
  }

  /** What must happen before the next window or timer fires, in words. */
  @Nullable String waitingFor() {
    if (status().equals("hanging")) {
      return "its function must return; PAUSE or DROP gives up on the call";
    }
    if (status().equals("starting") || status().equals("retrying")) {
      return status().equals("starting")
          ? ConnectorStatuses.STARTING.reason()
          : "it goes on by itself once its error has passed";
    }
    if (!status().equals("running")) {
      return "the query is "
          + status()
          + ": ALTER QUERY "
          + Identifiers.quote(query.name())
          + " RESUME";
    }
    Input input = slowest().orElse(null);
    Relation stream = input == null ? null : input.relation();
    if (input == null || stream == null || progress.due() == Long.MAX_VALUE) {
      return null;
    }
    if (input.lag() > 0) {
      return "the query has " + input.lag() + " rows of " + stream.name() + " left to read";
    }
    Relation.Watermark watermark = requireNonNull(stream.watermark());
    String reach =
        "the watermark of " + stream.name() + " must reach " + text(progress.due()) + ": ";
    if (stream.hasConnector()) {
      return reach
          + "it needs a row with %s at or after %s in every partition that is not idle"
              .formatted(
                  stream.columns().get(watermark.column()).name(),
                  text(Timeline.plus(progress.due(), watermark.delay())));
    }
    return reach
        + (watermark.origin() == Relation.Origin.DECLARED
            ? "it needs a row with %s at or after %s, idle_timeout, or ALTER STREAM ... ADVANCE WATERMARK"
                .formatted(
                    stream.columns().get(watermark.column()).name(),
                    text(Timeline.plus(progress.due(), watermark.delay())))
            : "it is held back by "
                + Objects.requireNonNullElse(
                    holder(view, stream), "having no query that writes it"));
  }

  /**
   * The chain of queries and streams that holds back a watermark which a stream inherits, down to
   * its source.
   */
  static @Nullable String holder(SystemView view, Relation stream) {
    return view.reader().tail(stream.id()).writers().entrySet().stream()
        .min(Map.Entry.comparingByValue())
        .flatMap(writer -> view.catalog().query(writer.getKey()))
        .flatMap(query -> of(view, query))
        .map(QueryStatus::asHolder)
        .orElse(null);
  }

  private String asHolder() {
    Relation input = slowest().map(Input::relation).orElse(null);
    if (input == null || !status().equals("running")) {
      return query.describe() + ", which is " + status();
    }
    String further = holder(view, input);
    return query.describe()
        + ", which reads "
        + input.describe()
        + (further == null ? "" : ", held back by " + further);
  }

  /** A watermark as a value of a timestamp column. */
  static @Nullable Long timestamp(long watermark) {
    return watermark == Timeline.NO_WATERMARK ? null : watermark;
  }

  private static String text(long time) {
    return TextFormat.format(SqlType.TIMESTAMP, time, Formats.CANONICAL);
  }
}
