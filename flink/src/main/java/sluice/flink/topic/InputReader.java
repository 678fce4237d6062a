package sluice.flink.topic;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.flink.api.common.TaskInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.connectors.kafka.Intake;
import sluice.connectors.kafka.KafkaOptions;
import sluice.connectors.kafka.Partitions;
import sluice.connectors.kafka.TopicPosition;
import sluice.connectors.kafka.TopicReader;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.engine.continuous.runtime.CurrentBatch;
import sluice.engine.continuous.runtime.Ledger;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.flink.host.Hosting;
import sluice.flink.host.Outbox;
import sluice.flink.host.ShardHost;
import sluice.flink.plan.Fragment;
import sluice.flink.plan.JobPlan;
import sluice.job.JobSpec;
import sluice.job.Report;
import sluice.job.Sender;
import sluice.values.catalog.Relation;
import sluice.values.catalog.SourceColumns;
import sluice.values.catalog.StreamOptions;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.Selection;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;
import sluice.values.plan.Plan;
import sluice.values.type.Formats;

/**
 * One task's share of a topic: every partition whose number, divided by the number of tasks, leaves
 * the task's. It makes rows and watermarks as the server does, and gathers enough of them to give
 * each key group a batch of a good size.
 */
final class InputReader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(InputReader.class);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final long SURVEY_NANOS = TimeUnit.SECONDS.toNanos(2);
  private static final long FIRST_ANSWER_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final int ROWS_FOR_A_GROUP = 1024;

  private final int input;
  private final Relation stream;
  private final List<Integer> columns;
  private final Origin origin;
  private final long idleTimeout;
  private final int batchRows;
  private final boolean seesEveryMove;
  private final TaskInfo task;
  private final Consumer<Report> reports;
  private final OperatorContext context;
  private final Outbox outbox;
  private final boolean copied;
  private final Intake intake;
  private final Partitions partitions;
  private final TopicReader topic;
  private final List<Changes> held = new ArrayList<>();
  private int heldRows;
  private long heldBytes;

  /** Where the partitions end, once the brokers have said. */
  private @Nullable Map<Integer, Long> ends;

  private Report.@Nullable Reading reported;
  private final long opened = System.nanoTime();
  private long nextSurvey = opened;
  private long lastRowTime = Long.MAX_VALUE;

  /** Without positions from a checkpoint, it starts where the query does. */
  InputReader(
      Hosting hosting,
      JobPlan.Target target,
      TaskInfo task,
      List<JobSpec.Start> restored,
      Consumer<byte[]> shipments,
      Consumer<Report> reports) {
    this.task = task;
    this.reports = reports;
    JobSpec spec = hosting.job().spec();
    input = ((Node.Source) target.fragment().edges().get(target.edge()).node()).input();
    stream = spec.stream(input);
    Plan.Scan scan = (Plan.Scan) spec.plan().inputs().get(input).rows();
    // No log numbers the rows here, so a row's offset is that of its message.
    int offset = stream.indexOf(SourceColumns.FIELDS.get(1).name());
    columns =
        scan.columns().stream()
            .map(column -> column == Plan.Scan.OFFSET ? offset : column)
            .toList();
    origin = new Origin(input, true, scan.fields());
    idleTimeout = StreamOptions.of(stream).idleTimeout();
    batchRows =
        target.fragment().spread() == Fragment.Spread.BY_KEY
            ? ROWS_FOR_A_GROUP * spec.keyGroups()
            : 1;
    seesEveryMove = target.fragment().seesEveryMove();
    context =
        OperatorContext.of(
            spec.plan(),
            ShardHost.passive(spec, hosting.functions()),
            new Ledger(spec.plan().inputs().size()),
            0);
    outbox = new Outbox(hosting.job(), target, task, shipments);
    List<JobSpec.Start> starts = restored.isEmpty() ? List.of(spec.starts().get(input)) : restored;
    List<Partitions.Position> own =
        starts.stream()
            .flatMap(start -> start.partitions().stream())
            .filter(position -> owns(position.number()))
            .toList();
    partitions = new Partitions(own, task.getNumberOfParallelSubtasks());
    KafkaOptions options = KafkaOptions.ofSource(stream.options());
    copied = KafkaOptions.isCopied(stream);
    intake = new Intake(stream, options);
    topic = new TopicReader(options, new TopicPosition(starts.get(0).topicId(), own), this::owns);
  }

  /** Waits for messages for a short time at most. */
  void step(long now) throws InterruptedException {
    lastRowTime = Math.min(lastRowTime, now);
    if (System.nanoTime() - nextSurvey >= 0) {
      survey(now);
    } else if (topic.isReading()) {
      take(topic.poll(POLL), now);
    } else {
      Thread.sleep(POLL.toMillis());
    }
  }

  /** Sends all that it holds, and says where it stands. */
  void settle(long now) {
    if (ends == null) {
      return;
    }
    flush(now);
    boolean idle = partitions.idle().size() == topic.offsets().size();
    // The watermark of an idle sender counts only if all are idle, and then it moves with the
    // clock.
    long watermark =
        Timeline.plus(partitions.watermark(), idle ? Math.max(0, now - lastRowTime) : 0);
    outbox.announce(watermark, idle);
    Report.Reading reading =
        new Report.Reading(
            input,
            new Sender(task.getIndexOfThisSubtask(), task.getNumberOfParallelSubtasks(), idle),
            watermark,
            topic.backlogs(ends).values().stream()
                .mapToLong(backlog -> Math.max(0, backlog))
                .sum());
    if (!reading.equals(reported)) {
      reports.accept(reading);
      reported = reading;
    }
  }

  JobSpec.Start position() {
    TopicPosition position = topic.position(partitions);
    return new JobSpec.Start(position.topicId(), position.partitions());
  }

  @Override
  public void close() {
    topic.close();
  }

  private boolean owns(int partition) {
    return partition % task.getNumberOfParallelSubtasks() == task.getIndexOfThisSubtask();
  }

  /**
   * Brokers that have answered before are waited for. If they never do, the job fails and says why.
   */
  private void survey(long now) {
    try {
      ends = topic.survey();
      partitions.survey(topic.backlogs(ends), now, idleTimeout);
      take(List.of(), now);
    } catch (SqlException failure) {
      if (ends == null && System.nanoTime() - opened > FIRST_ANSWER_NANOS) {
        throw failure;
      }
      LOG.warn("{} is retrying: {}", stream.describe(), failure.getMessage());
      partitions.wakeAll();
    }
    nextSurvey = System.nanoTime() + SURVEY_NANOS;
  }

  private void take(List<TopicReader.Message> messages, long now) {
    Intake.Sorted sorted =
        intake.sort(
            messages, topic.takeGaps(), partitions, new Environment.Fixed(Formats.CANONICAL, now));

    // A server that copies the topic meets these messages itself.
    if (!copied) {
      sorted
          .malformed()
          .forEach(
              message ->
                  reports.accept(
                      new Report.Reject(stream.id(), requireNonNull(topic.topicId()), message)));
    }
    Changes rows = sorted.rows();
    if (rows.rows().size() == 0) {
      return;
    }
    if (outbox.isIdle()) {
      outbox.announce(rows.marks() == null ? Timeline.NO_WATERMARK : rows.marks()[0], false);
    }
    lastRowTime = now;
    Batch read = rows.rows().project(columns);
    held.add(new Changes(read, null, rows.marks(), rows.partitionMarks(), rows.closing()));
    heldRows += read.size();
    heldBytes += read.bytes();
    if (heldRows >= batchRows || heldBytes >= Batch.BYTES) {
      flush(now);
    }
  }

  private void flush(long now) {
    if (held.isEmpty()) {
      return;
    }
    Changes all = Changes.concat(held);
    long[] marks = new long[heldRows + 2];
    Arrays.fill(marks, all.closing());
    if (all.marks() != null) {
      System.arraycopy(all.marks(), 0, marks, 1, heldRows);
      marks[0] = marks[1];
    }
    Timeline time = Timeline.of(marks).withPartitionMarks(all.partitionMarks());
    Chunk chunk = Chunk.of(all.rows(), Selection.range(1, heldRows + 1).rows(), null, origin);
    context.batch().begin(chunk.sources(), time, now, CurrentBatch.Purpose.EVENTS);
    context.ledger().transfer(chunk, 1);
    // How a watermark of several partitions moves depends on how they are fetched, here as
    // anywhere.
    if (seesEveryMove && topic.width() == 1) {
      outbox.sendEveryMove(context, chunk, time);
    } else {
      outbox.send(context, chunk, time, mark -> mark);
    }
    held.clear();
    heldRows = 0;
    heldBytes = 0;
  }
}
