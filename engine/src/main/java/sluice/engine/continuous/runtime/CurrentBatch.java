package sluice.engine.continuous.runtime;

import java.time.ZoneId;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.plugin.FunctionCalls;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.expression.Environment;
import sluice.values.type.Formats;

/**
 * The batch that a query is working on: its rows, the watermark that each met, and the time of the
 * commit that caused it. It does not change while operators run, so lanes share it.
 */
public final class CurrentBatch {
  private final Dataflow plan;
  private final Supplier<FunctionCalls> functions;
  private final Formats formats;
  private final boolean announcesCommits;
  private Environment environment;
  private @Nullable Batch inputRows;
  private Timeline time = Timeline.still(Timeline.NO_WATERMARK);
  private Purpose purpose = Purpose.EVENTS;

  /** Why the operators get a batch. */
  public enum Purpose {
    /** Each row is an event, and causes a version of each result that it changes. */
    EVENTS,
    /** As {@code EVENTS}, but the whole batch causes one version of each result. */
    MERGED_EVENTS,
    /** It has no rows, and tells new operators where the watermark stood. No timer fires. */
    RESTORE,
    /** It has no rows, and follows the last batch of a commit. */
    END_OF_COMMIT
  }

  CurrentBatch(Dataflow plan, Supplier<FunctionCalls> functions, boolean announcesCommits) {
    this.announcesCommits = announcesCommits;
    this.plan = plan;
    this.functions = functions;
    formats = new Formats(ZoneId.of(plan.zone()), plan.dateOrder(), Formats.ObjectNames.NONE);
    environment = new QueryEnvironment(formats, 0, functions);
  }

  /**
   * Starts a batch.
   *
   * @param rows as the input gave them; null if they have waited in state since, as rows that reach
   *     a Flink task from another may have
   * @param now the time of the commit that caused it
   */
  public void begin(@Nullable Batch rows, Timeline watermark, long now, Purpose why) {
    inputRows = rows;
    time = watermark;
    purpose = why;
    environment = new QueryEnvironment(formats, now, functions);
  }

  public void end() {
    inputRows = null;
  }

  public Environment environment() {
    return environment;
  }

  /**
   * Whether a commit ends with this batch. Under a host without commits, each batch counts as one.
   */
  public boolean endsCommit() {
    return purpose == Purpose.END_OF_COMMIT || !announcesCommits && purpose != Purpose.RESTORE;
  }

  public Purpose purpose() {
    return purpose;
  }

  /** Whether a chunk's rows come straight from this batch, without having waited in state. */
  public boolean isSourceOf(Chunk chunk) {
    return chunk.sources() == inputRows;
  }

  /**
   * The watermark that decides whether a row is late: its input's if it has just arrived, and
   * otherwise the one that its operator has.
   */
  public long watermarkFor(Chunk chunk, int row, Timeline ofOperator) {
    int position = chunk.position(row);
    return isSourceOf(chunk) ? time.judging(position) : ofOperator.at(position);
  }

  /** Whether some row's partition may have had a later watermark than the whole input. */
  public boolean hasPartitionMarks() {
    return time.hasPartitionMarks();
  }

  /** The watermark that a row was behind when it arrived, or {@link Timeline#NO_WATERMARK}. */
  long watermarkMissed(Chunk chunk, int row, boolean late) {
    int column = isSourceOf(chunk) ? plan.inputs().get(chunk.origin().input()).time() : -1;
    if (column < 0) {
      return Timeline.NO_WATERMARK;
    }
    long met = time.judging(chunk.position(row));
    return late || chunk.sources().longs(column).get(chunk.sourceRows()[row]) < met
        ? met
        : Timeline.NO_WATERMARK;
  }
}
